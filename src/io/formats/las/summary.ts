/**
 * Gathers the statistics that a LAS header states. Batches can be summarised and merged in any
 * order.
 */

import type { Records } from '../bytes/records.js'
import { getScalar, type Value } from '../bytes/scalars.js'
import { extraFields, MAX_ITEMS, type Range } from './extra-bytes.js'
import { type Field, isExtended, standardField } from './fields.js'
import { valueAt } from './grid.js'
import type { Header } from './header.js'

/** Statistics of some points. A range is undefined if there are no values for it. */
export interface Summary {
  count: number
  /** The number of points with each return number. */
  byReturn: number[]
  /** The range of the coordinates on each axis. */
  bounds: (Range<number> | undefined)[]
  /** The range of the GPS times, ignoring zeros. */
  times?: Range<number>
  /**
   * For each item of each extra field, the range of the stored values, ignoring the no-data value.
   */
  extras: (Range | undefined)[][]
  /** The colour depth of all the records, including those that are not kept. */
  colorDepth: ColorDepth
}

/**
 * The bits that colours really use, or 0 if there are none or all are black. Many files use only 8.
 */
export type ColorDepth = 0 | 8 | 16

const RETURNS_AT = 14

export function colorDepthOf({ pointFormat }: Header, records: Records): ColorDepth {
  const red = standardField(pointFormat, 'red')
  const { view, start, end, size } = records
  let bits = 0
  for (let at = start + (red?.at ?? end); at < end && bits < 256; at += size) {
    bits |= view.getUint16(at, true) | view.getUint16(at + 2, true) | view.getUint16(at + 4, true)
  }
  return bits > 255 ? 16 : bits > 0 ? 8 : 0
}

/** Summarises the records at `rows`. */
export function summarize(header: Header, records: Records, rows: Uint32Array): Summary {
  const { view, start, size } = records
  const returnMask = isExtended(header.pointFormat) ? 15 : 7
  const timeAt = standardField(header.pointFormat, 'gps_time')?.at
  const byReturn = new Float64Array(16)
  const least = new Int32Array(3).fill(2 ** 31 - 1)
  const most = new Int32Array(3).fill(-(2 ** 31))
  let earliest = Infinity
  let latest = -Infinity
  for (let place = 0; place < rows.length; place++) {
    const at = start + rows[place] * size
    byReturn[view.getUint8(at + RETURNS_AT) & returnMask]++
    for (let axis = 0; axis < 3; axis++) {
      const steps = view.getInt32(at + 4 * axis, true)
      if (steps < least[axis]) least[axis] = steps
      if (steps > most[axis]) most[axis] = steps
    }
    const time = timeAt ? view.getFloat64(at + timeAt, true) : 0
    if (time < earliest && time !== 0) earliest = time
    if (time > latest && time !== 0) latest = time
  }
  return {
    count: rows.length,
    byReturn: [...byReturn],
    bounds: header.grids.map((grid, axis) =>
      rows.length > 0 ? rangeOf(valueAt(least[axis], grid), valueAt(most[axis], grid)) : undefined,
    ),
    times: earliest <= latest ? [earliest, latest] : undefined,
    extras: extraFields(header).map((field) =>
      field.items <= MAX_ITEMS ? storedRanges(field, records, rows) : [],
    ),
    colorDepth: colorDepthOf(header, records),
  }
}

export function emptySummary(header: Header): Summary {
  const none = { view: new DataView(new ArrayBuffer(0)), count: 0, start: 0, end: 0, size: 0 }
  return summarize(header, none, new Uint32Array())
}

function storedRanges(field: Field, { view, start, size }: Records, rows: Uint32Array) {
  const { type, items } = field
  return Array.from({ length: items }, (_, item): Range | undefined => {
    const first = start + field.at + item * type.size
    const noData = field.noData?.[item]
    let least: Value = Infinity
    let most: Value = -Infinity
    for (let place = 0; place < rows.length; place++) {
      const value = getScalar(view, first + rows[place] * size, type)
      if (value === noData) continue
      // `|| 0` turns -0 into 0. They compare as equal, so the result would otherwise depend on
      // order.
      if (value < least) least = value || 0
      if (value > most) most = value || 0
    }
    return least <= most ? [least, most] : undefined
  })
}

export const rangeOf = (a: number, b: number): Range<number> => [Math.min(a, b), Math.max(a, b)]

export function mergeRanges<T extends Value>(a?: Range<T>, b?: Range<T>): Range<T> | undefined {
  if (!a || !b) return a ?? b
  const [lower, higher] = [a[0] < b[0] ? a : b, a[1] > b[1] ? a : b]
  return [lower[0], higher[1]]
}

/** Merges two summaries, which must have the same extra fields. */
export function mergeSummaries(a: Summary, b: Summary): Summary {
  return {
    count: a.count + b.count,
    byReturn: a.byReturn.map((count, number) => count + b.byReturn[number]),
    bounds: a.bounds.map((range, axis) => mergeRanges(range, b.bounds[axis])),
    times: mergeRanges(a.times, b.times),
    extras: a.extras.map((items, field) =>
      items.map((range, item) => mergeRanges(range, b.extras[field][item])),
    ),
    colorDepth: Math.max(a.colorDepth, b.colorDepth) as ColorDepth,
  }
}
