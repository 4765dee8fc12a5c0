/** Recognises the standard LAS fields under the names that other programs give them. */

import { plainName, rename } from '../../attributes.js'
import type { Attribute } from '../../cloud.js'
import type { Attributes } from '../../source.js'
import { isExtended, SCAN_ANGLE_STEP, standardFields } from './fields.js'

/** Other names for each field, in the form that `plainName` returns. */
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

/** The legacy and the extended point format that have every field except those for waveforms. */
const FULLEST_FORMAT = { legacy: 3, extended: 8 }

/** Normalises a name. CloudCompare adds the prefix `scalar_`, and other programs append a unit. */
const normalizedName = (name: string): string => plainName(name.replace(/^scalar_|\s*[([].*/gi, ''))

/**
 * Renames attributes to the standard fields that they stand for, and converts scan angles to the
 * point format's unit. The attributes in `except` are left alone.
 */
export function withLasNames(attributes: Attributes, pointFormat: number, except: string[]) {
  const fields = standardFields(
    isExtended(pointFormat) ? FULLEST_FORMAT.extended : FULLEST_FORMAT.legacy,
  )
  const names = [...attributes.keys()].filter((name) => !except.includes(name))
  const found = new Map<string, string>()
  for (const { name } of fields) {
    const spellings = [plainName(name), ...(ALIASES[name] ?? [])]
    const spelled = spellings.flatMap((core) =>
      names.filter((other) => normalizedName(other) === core),
    )
    const own = names.includes(name) ? name : spelled.at(0)
    if (own !== undefined) found.set(name, own)
  }

  const converted = new Map(attributes)
  const angleName = found.get('scan_angle') ?? found.get('scan_angle_rank') ?? ''
  const angles = attributes.get(angleName)
  if (angles && isInSteps(angleName, attributes)) {
    // These steps are finer than the legacy field's whole degrees, so they cannot go into it.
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
 * Whether scan angles are in LAS steps and not in degrees. They must be named `scan_angle`, and
 * also be 16-bit integers, exceed 180, or come with `scanner_channel`, as they do when read from
 * LAS.
 */
function isInSteps(name: string, attributes: Attributes): boolean {
  const angles = attributes.get(name) as Attribute
  return (
    name === 'scan_angle' &&
    (angles.array instanceof Int16Array || attributes.has('scanner_channel') || !isAngle(angles))
  )
}

/**
 * Merges `scan_angle_rank`, from legacy files, into `scan_angle`, from extended ones. If any point
 * has a value in both, the two attributes stay separate.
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

/** Converts scan angles from degrees to the finer steps of the extended formats. */
export function inSteps({ array, itemSize }: Attribute): Attribute {
  const steps = new Int16Array(array.length)
  for (let i = 0; i < steps.length; i++) steps[i] = Math.round(Number(array[i]) / SCAN_ANGLE_STEP)
  return { array: steps, itemSize }
}
