/**
 * Reads and checks the arguments of a query. A getter in an argument may run another query or
 * change the collection. So the point that goes into the shared scratch array is read last, and
 * dimensions are compared after that. The results are valid only until user code next runs.
 */

import {
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  outOfRange,
} from '../values/checks.js'
import { allFinite, MAX_DIMENSIONS } from '../values/coordinates.js'
import { requirePoint, wrongDimensions } from '../values/spellings.js'

/** The options of `within` and `inBox`. */
export interface RegionOptions<Filter = never> {
  /** Keeps only the results that pass. It sees them in order, and must not change the collection. */
  filter?: Filter | undefined
}

/**
 * The options of `within` and `inBox`, or the index that `map` passes to a bound method, which is
 * ignored. An overload for the index would hide the options from `bind`, `call` and `Parameters`.
 */
// biome-ignore lint/complexity/noBannedTypes: unlike `number`, it can be spread, as options can
export type RegionArgument<Filter> = RegionOptions<Filter> | (RegionOptions & Number)

/** The options of `nearest`. */
export interface NearestOptions<Filter = never> {
  /** The most results to return. The default is 1. */
  count?: number | undefined
  /** Leaves out whatever is further away than this. There is no limit by default. */
  maxDistance?: number | undefined
  /**
   * Keeps only the candidates that pass. It sees the nearest first, and must not change the
   * collection.
   */
  filter?: Filter | undefined
}

/** The collection that is queried. Its dimensions are 0 until they are known. */
interface Owner {
  readonly dimensions: number
  readonly ignoresZ: boolean
}

export interface Ball {
  readonly center: Float64Array
  readonly radius: number
}

export interface Box {
  readonly min: Float64Array
  readonly max: Float64Array
}

export interface NearestQuery<Filter = unknown> {
  readonly center: Float64Array
  readonly count: number
  readonly maxDistance: number
  readonly filter?: Filter | undefined
}

const NEAREST_OPTIONS = ['count', 'maxDistance', 'filter'] as const

const scratch = new Float64Array(MAX_DIMENSIONS)

/**
 * Reads the filter. Call it before `readBall` or `readBox`, since a getter among the options is
 * user code.
 */
export function readFilter<Filter>(
  options: RegionArgument<Filter> | undefined,
): Filter | undefined {
  // Earlier releases ignored this argument. So programs may pass null, the index that `map` gives to
  // its callback, or options that they share with `nearest`.
  if (options === undefined || options === null || typeof options === 'number') return undefined
  const { filter } = checkOptions<NearestOptions<Filter>>(options, NEAREST_OPTIONS)
  if (filter !== undefined) checkFunction('filter', filter)
  return filter
}

export function readBall(owner: Owner, center: unknown, radius: number): Ball {
  readPosition(owner, 'center', center, scratch)
  return { center: scratch, radius: checkDistance('radius', radius) }
}

export function readBox(owner: Owner, min: unknown, max: unknown): Box {
  const low = scratch.slice(0, requirePoint('min', min, scratch, owner.dimensions, owner.ignoresZ))
  requirePoint('max', max, scratch, low.length, owner.ignoresZ)
  checkSameDimensions(owner, 'min', low.length)
  for (let axis = 0; axis < low.length; axis++) {
    if (Number.isNaN(low[axis])) throw outOfRange(`min[${axis}]`, 'a bound', Number.NaN)
    if (Number.isNaN(scratch[axis])) throw outOfRange(`max[${axis}]`, 'a bound', Number.NaN)
  }
  return { min: low, max: scratch }
}

export function readNearest<Filter>(
  owner: Owner,
  position: unknown,
  options: NearestOptions<Filter> | undefined,
): NearestQuery<Filter> {
  const { count = 1, maxDistance = Infinity, filter } = checkOptions(options, NEAREST_OPTIONS)
  readPosition(owner, 'position', position, scratch)
  if (!isCount(count)) checkInteger('count', count, 0, Number.MAX_SAFE_INTEGER)
  if (filter !== undefined) checkFunction('filter', filter)
  return { center: scratch, count, maxDistance: checkDistance('maxDistance', maxDistance), filter }
}

/** Copies a finite point with the owner's dimensions into `out`, and returns its dimensions. */
export function readPosition(
  owner: Owner,
  name: string,
  position: unknown,
  out: Float64Array,
): number {
  const dimensions = requirePoint(name, position, out, 0, owner.ignoresZ)
  checkSameDimensions(owner, name, dimensions)
  if (allFinite(out, 0, dimensions)) return dimensions
  throw outOfRange(name, 'finite coordinates', [...out.subarray(0, dimensions)])
}

export function checkDistance(name: string, value: number): number {
  return checkNumber(name, value, 'a number, 0 or more', isDistance)
}

function isCount(value: number): boolean {
  return value === Infinity || (Number.isSafeInteger(value) && value >= 0)
}

function isDistance(value: number): boolean {
  return value >= 0
}

function checkSameDimensions({ dimensions }: Owner, name: string, found: number): void {
  if (dimensions && found !== dimensions) throw wrongDimensions(name, dimensions, found)
}
