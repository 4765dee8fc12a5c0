/**
 * Detects when an exact comparison fails only because two files round their coordinates
 * differently, so that a warning can suggest a tolerance.
 *
 * A sample of the points, called probes, is compared with all the points of the other files. A
 * probe is a near miss if no point equals it, one point lies within rounding distance, and the next
 * nearest is much further away. The last condition tells a point that was written twice from clouds
 * that are dense, noisy or shifted.
 *
 * Each step can take the points in batches, and the results of batches merge in any order.
 */

import { counted } from '../../errors.js'
import { firstRowsOf } from '../../row-lists.js'
import type { NearMissPlan, PlannedFile } from '../plan/comparison.js'
import type { Rounding } from '../plan/rounding.js'
import { isFiniteAt, type Keys } from './keys.js'

/**
 * How many probes to use. One costs as much as scanning some hundreds of points, so only a large
 * job can afford many.
 */
const PROBES = { least: 1024, most: 4096, perPoint: 1 / 1024 }
/** The second nearest point must be this many times as far from a probe as the nearest. */
const ISOLATION_RATIO = 3
/** A warning needs this many near misses, or this share of the probes that have no equal point. */
const MIN_MISSES = 8
const MIN_MISS_SHARE = 0.1
/**
 * The suggested tolerance is this many times the sample's worst miss, since others may be worse.
 */
const SAMPLE_MARGIN = 1.5

/** Keeps the hash table sparse, so that most points land in an empty bucket. */
const BUCKETS_PER_PROBE = 64
/** The most entries in a bucket, which limits the work for a point. Surplus probes are ignored. */
const BUCKET_SIZE = 4

export interface Probe {
  row: number
  position: number[]
}

/** For each probe, the distances to the nearest point and to the second nearest. */
export interface Distances {
  nearest: Float64Array
  next: Float64Array
}

/**
 * Plans the search between `groups` of files, each of which is compared with the others. Returns
 * undefined if rounding cannot cause a miss.
 */
export function planNearMisses(
  groups: { count: number; rounding?: Rounding }[][],
): NearMissPlan | undefined {
  const counts = groups.map((group) => group.reduce((sum, { count }) => sum + count, 0))
  if (counts.filter((count) => count > 0).length < 2) return undefined
  const radii = new Map<unknown, number>()
  let rareReach = 0
  for (const rounding of groups.flat().flatMap((file) => file.rounding ?? [])) {
    const grid = rounding.grid ?? rounding
    radii.set(grid, Math.max(radii.get(grid) ?? 0, rounding.radius))
    if (rounding.isUneven) rareReach = Math.max(rareReach, rounding.radius)
  }
  const [widest, second] = [...radii.values()].sort((a, b) => b - a)
  if (!(widest + second > 0)) return undefined

  // With two groups, the probes come from the smaller. A sample of the larger could miss the
  // overlap.
  const probesFirst = groups.length === 2 && counts[0] <= counts[1]
  const firstRows = firstRowsOf(groups.flat())
  const files = groups
    .flatMap((group, i) => group.map(({ rounding }) => ({ rank: probesFirst ? -i : i, rounding })))
    .map(({ rank, rounding }, file) => ({ firstRow: firstRows[file], rank, grid: rounding?.grid }))
  const total = firstRows[files.length]
  const [firstRow, rowCount] = probesFirst ? [0, counts[0]] : [counts[0], total - counts[0]]
  const probes = Math.min(Math.max(total * PROBES.perPoint, PROBES.least), PROBES.most)
  const spacing = Math.max(rowCount / probes, 1)
  return { files, firstRow, rowCount, spacing, reach: widest + second, rareReach }
}

/** Picks the probes from a batch of points. `keys` has their x, y and z, from row `firstRow` on. */
export function probesIn(plan: NearMissPlan, firstRow: number, keys: Keys): Probe[] {
  const { spacing } = plan
  const probes: Probe[] = []
  const end = Math.min(firstRow + keys.length / 3, plan.firstRow + plan.rowCount)
  for (let i = Math.max(Math.floor((firstRow - plan.firstRow) / spacing), 0); ; i++) {
    const row = plan.firstRow + Math.floor(i * spacing)
    if (row >= end) return probes
    const at = 3 * (row - firstRow)
    if (at >= 0) probes.push({ row, position: [keys[at], keys[at + 1], keys[at + 2]] })
  }
}

/** Hashes a grid cell. The upper bits of the hash choose the bucket. */
const hashOf = (x: number, y: number, z: number): number =>
  Math.imul(Math.imul(Math.imul(x, 0x9e3779b1) ^ y, 0x85ebca6b) ^ z, 0xc2b2ae35)

/** The search range around a probe is one cell wide, so it touches two cells on each axis. */
const CORNERS = 8

/**
 * Finds the two nearest points to each probe, with a hash grid of the probes. A probe is listed in
 * each cell that its search range touches, as entry `CORNERS * probe + corner`.
 */
export class ProbeSearch {
  readonly distances: Distances
  readonly #plan: NearMissPlan
  readonly #cellsPerUnit: number
  readonly #hashShift: number
  readonly #positions: Float64Array
  /** Each probe's file. */
  readonly #files: PlannedFile[] = []
  /** Each bucket is a linked list of entries. These hold its length, its head and the links. */
  readonly #sizes: Uint8Array
  readonly #firstEntry: Uint16Array
  readonly #nextEntry: Uint16Array
  /** The probes that are in the grid: those that are finite and fitted in their buckets. */
  readonly #listed: number[] = []
  #notFinite = 0

  /** `probes` must have every probe of the job, in the order of their rows. */
  constructor(plan: NearMissPlan, probes: Probe[]) {
    const far = () => new Float64Array(probes.length).fill(Infinity)
    this.distances = { nearest: far(), next: far() }
    this.#plan = plan
    this.#cellsPerUnit = 1 / (2 * ISOLATION_RATIO * plan.reach)
    this.#hashShift = Math.clz32(BUCKETS_PER_PROBE * Math.max(probes.length, PROBES.least) - 1)
    this.#positions = new Float64Array(3 * probes.length)
    this.#sizes = new Uint8Array(2 ** (32 - this.#hashShift))
    this.#firstEntry = new Uint16Array(this.#sizes.length)
    this.#nextEntry = new Uint16Array(CORNERS * probes.length)
    const buckets = new Uint32Array(CORNERS)
    for (let probe = 0, file = 0; probe < probes.length; probe++) {
      const { row, position } = probes[probe]
      while (file + 1 < plan.files.length && row >= plan.files[file + 1].firstRow) file++
      this.#files.push(plan.files[file])
      this.#positions.set(position, 3 * probe)
      if (isFiniteAt(this.#positions, probe)) this.#insert(probe, buckets)
      else this.#notFinite++
    }
  }

  #insert(probe: number, buckets: Uint32Array): void {
    const sizes = this.#sizes
    const x = Math.floor(this.#positions[3 * probe] * this.#cellsPerUnit - 0.5)
    const y = Math.floor(this.#positions[3 * probe + 1] * this.#cellsPerUnit - 0.5)
    const z = Math.floor(this.#positions[3 * probe + 2] * this.#cellsPerUnit - 0.5)
    for (let corner = 0; corner < CORNERS; corner++) {
      const hash = hashOf(x + (corner & 1), y + ((corner >> 1) & 1), z + (corner >> 2))
      buckets[corner] = hash >>> this.#hashShift
      if (sizes[buckets[corner]] >= BUCKET_SIZE) return
    }
    for (let corner = 0; corner < CORNERS; corner++) {
      const bucket = buckets[corner]
      this.#nextEntry[CORNERS * probe + corner] = this.#firstEntry[bucket]
      this.#firstEntry[bucket] = CORNERS * probe + corner
      sizes[bucket]++
    }
    this.#listed.push(probe)
  }

  /** Compares a batch of one file's points with the probes. */
  scan(file: number, keys: Keys): void {
    const own = this.#plan.files[file]
    if (this.#plan.files.every(({ rank }) => rank <= own.rank)) return
    const scale = this.#cellsPerUnit
    const shift = this.#hashShift
    const sizes = this.#sizes
    for (let at = 0; at < keys.length; at += 3) {
      const x = Math.floor(keys[at] * scale)
      const y = Math.floor(keys[at + 1] * scale)
      const bucket = hashOf(x, y, Math.floor(keys[at + 2] * scale)) >>> shift
      if (sizes[bucket] > 0) this.#compareWithBucket(bucket, own, keys, at)
    }
  }

  /** Measures the distance from the point at `keys[at]` to each probe in its bucket. */
  #compareWithBucket(bucket: number, file: PlannedFile, keys: Keys, at: number): void {
    const positions = this.#positions
    let entry = this.#firstEntry[bucket]
    for (let left = this.#sizes[bucket]; left > 0; left--, entry = this.#nextEntry[entry]) {
      const probe = Math.floor(entry / CORNERS)
      const dx = keys[at] - positions[3 * probe]
      const dy = keys[at + 1] - positions[3 * probe + 1]
      const dz = keys[at + 2] - positions[3 * probe + 2]
      const distance = Math.sqrt(dx * dx + dy * dy + dz * dz)
      if (!(distance <= ISOLATION_RATIO * this.#plan.reach)) continue
      const { rank, grid } = this.#files[probe]
      // Files on the same grid round alike, so unequal points in them really are different.
      const isOtherPoint = distance > 0 && grid !== undefined && grid === file.grid
      if (file.rank < rank && !isOtherPoint) this.#record(probe, distance)
    }
  }

  #record(probe: number, distance: number): void {
    const { nearest, next } = this.distances
    if (distance === nearest[probe]) return
    next[probe] = Math.min(next[probe], Math.max(nearest[probe], distance))
    nearest[probe] = Math.min(nearest[probe], distance)
  }

  /** Merges in the result of another search with the same probes. */
  merge({ nearest, next }: Distances): void {
    for (const probe of this.#listed) {
      this.#record(probe, nearest[probe])
      this.#record(probe, next[probe])
    }
  }

  /** Returns the warning, if one is due. Call it after all the points have been scanned. */
  warning(): string | undefined {
    const { reach, rareReach, rowCount } = this.#plan
    const { nearest, next } = this.distances
    const unequal = this.#listed.filter((probe) => nearest[probe] > 0)
    const withNeighbor = unequal.filter((probe) => nearest[probe] < Infinity)
    const misses = withNeighbor.filter(
      (probe) => nearest[probe] <= reach && next[probe] > ISOLATION_RATIO * nearest[probe],
    )
    const enoughMisses = Math.min(MIN_MISSES, MIN_MISS_SHARE * unequal.length)
    if (misses.length < enoughMisses || 2 * misses.length <= withNeighbor.length) return undefined

    const inReach = withNeighbor.map((probe) => nearest[probe]).filter((gap) => gap <= reach)
    const sampled = this.#listed.length + this.#notFinite
    const isEveryPointSampled = sampled === rowCount
    const count = counted(Math.round((inReach.length / sampled) * rowCount), 'point')
    const worst = Math.max(...inReach)
    const bound = Math.min(SAMPLE_MARGIN * worst + rareReach, reach)
    const tolerance = roundedUp(isEveryPointSampled ? worst : bound)
    const cause = `${isEveryPointSampled ? '' : 'about '}${count} missed a match only by rounding`
    return `${cause}: set the \`tolerance\` option to ${tolerance}`
  }
}

/** Rounds up to two significant digits, so that the result is safely above the distance. */
function roundedUp(value: number): number {
  const [digits, exponent] = value.toExponential(3).split('e')
  return Number(`${Math.floor(10 * Number(digits)) + 1}e${Number(exponent) - 1}`)
}
