/** What other programs call the standard fields. */

import { plainName, rename } from '../../attributes.js'
import type { Attribute } from '../../cloud.js'
import type { Attributes } from '../../source.js'
import { isExtended, SCAN_ANGLE_STEP, standardFields } from './fields.js'

/** Beside each field's own name. They are spelled as `plainName` gives them. */
const ALIASES: Record<string, string[]> = {
  classification: ['class'],
  return_number: ['returnnum', 'returnno'],
  number_of_returns: ['numreturns', 'numberreturns', 'numberofreturn'],
  scan_direction_flag: ['scandirection'],
  edge_of_flight_line: ['flightlineedge'],
  synthetic: ['syntheticflag'],
  key_point: ['keypointflag'],
  withheld: ['withheldflag'],
  overlap: ['overlapflag'],
  scanner_channel: ['scanchannel'],
  scan_angle: ['scananglerank'],
  scan_angle_rank: ['scanangle'],
  point_source_id: ['ptsrcid', 'sourceid'],
  nir: ['infrared', 'nearinfrared'],
}

/** The point format with every field but the waveforms', among the legacy and the extended ones. */
const FULLEST = { legacy: 3, extended: 8 }

/** CloudCompare puts `scalar_` before a name, and other programs a unit after it. */
const coreOf = (name: string): string => plainName(name.replace(/^scalar_|\s*[([].*/gi, ''))

/**
 * Gives attributes the names of the standard fields that they are, and scan angles their unit.
 * Those in `except` stay as they are.
 */
export function withLasNames(attributes: Attributes, pointFormat: number, except: string[]) {
  const fields = standardFields(isExtended(pointFormat) ? FULLEST.extended : FULLEST.legacy)
  const names = [...attributes.keys()].filter((name) => !except.includes(name))
  const found = new Map<string, string>()
  for (const { name } of fields) {
    const spellings = [plainName(name), ...(ALIASES[name] ?? [])]
    const spelled = spellings.flatMap((core) => names.filter((other) => coreOf(other) === core))
    const own = names.includes(name) ? name : spelled.at(0)
    if (own !== undefined) found.set(name, own)
  }

  const converted = new Map(attributes)
  const angleName = found.get('scan_angle') ?? found.get('scan_angle_rank') ?? ''
  const angles = attributes.get(angleName)
  if (angles && isInSteps(angleName, attributes)) {
    // Steps are finer than the whole degrees of the legacy formats.
    found.delete('scan_angle_rank')
  } else if (angles && isExtended(pointFormat)) {
    if (isAngle(angles)) converted.set(angleName, inSteps(angles))
    else found.delete('scan_angle')
  }
  return rename(converted, [...found.values()], [...found.keys()])
}

const isAngle = ({ array }: Attribute): boolean =>
  array.every((value) => value >= -180 && value <= 180)

/**
 * Scan angles are degrees, unless they are the field `scan_angle` as it is read from LAS. That
 * shows in its type, in values that degrees do not reach, or in the fields that come with it.
 */
function isInSteps(name: string, attributes: Attributes): boolean {
  const angles = attributes.get(name) as Attribute
  return (
    name === 'scan_angle' &&
    (angles.array instanceof Int16Array || attributes.has('scanner_channel') || !isAngle(angles))
  )
}

/**
 * Puts the degrees of a legacy format's points among the steps of an extended one. Both stay if
 * some point has both.
 */
export function withOneScanAngle(attributes: Attributes): Attributes {
  const degrees = attributes.get('scan_angle_rank')
  if (degrees?.itemSize !== 1 || !isAngle(degrees)) return attributes
  const merged = inSteps(degrees)
  const steps = attributes.get('scan_angle')?.array ?? new Int16Array(merged.array.length)
  if (!(steps instanceof Int16Array)) return attributes
  for (let i = 0; i < steps.length; i++) {
    if (steps[i] !== 0 && merged.array[i] !== 0) return attributes
    merged.array[i] ||= steps[i]
  }
  const result = new Map(attributes).set('scan_angle', merged)
  result.delete('scan_angle_rank')
  return result
}

function inSteps({ array, itemSize }: Attribute): Attribute {
  const steps = new Int16Array(array.length)
  for (let i = 0; i < steps.length; i++) steps[i] = Math.round(Number(array[i]) / SCAN_ANGLE_STEP)
  return { array: steps, itemSize }
}
