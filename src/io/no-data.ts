/** A no-data value, such as -9999, stands in an attribute where nothing was measured. */

import type { Attribute, Format } from './cloud.js'
import { quote } from './errors.js'
import type { Value } from './formats/bytes/scalars.js'

/** Adds the `noData` property only if there is a value for it. */
export function withNoData(attribute: Attribute, noData: Value | undefined): Attribute {
  return noData === undefined ? attribute : { ...attribute, noData }
}

/** Whether a value is the no-data value. A number can equal a bigint here, and NaN equals NaN. */
export function isNoData(value: Value, noData: Value | undefined): boolean {
  if (noData === undefined) return false
  return Number.isNaN(noData) ? Number.isNaN(value) : value >= noData && value <= noData
}

/**
 * Chooses the no-data value of a field that joins several files: the first declared value that no
 * file uses as a measurement, or else NaN.
 */
export function commonNoData(declared: Value[], isMeasurement: (value: Value) => boolean): Value {
  return [...new Set(declared)].find((value) => !isMeasurement(value)) ?? Number.NaN
}

/** Warns of no-data values that are written where the file cannot declare what they mean. */
export function warnOfNoData(
  attributes: Map<string, Attribute>,
  { format, warn }: { format: Format; warn(message: string): void },
): void {
  for (const [name, { array, noData }] of attributes) {
    if (noData === undefined || Number.isNaN(noData)) continue
    if (!array.some((value) => isNoData(value, noData))) continue
    const effect = `the ${format.toUpperCase()} file cannot say so, and it will look like a measurement`
    warn(`${noData} means "no data" in ${quote(name)}, but ${effect}`)
  }
}
