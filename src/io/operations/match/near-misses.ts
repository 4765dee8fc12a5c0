/**
 * Notices that an exact comparison misses only by rounding. A sample of points, the probes, is held
 * against all the points that they were compared with. A probe is a near miss if none equals it, one
 * lies within rounding of it, and the next is much further away. That last condition is what tells
 * one point written twice from two clouds that are dense, noisy or shifted.
 *
 * Every step takes the points a run at a time, and the results of runs merge in any order.
 */

import { counted } from '../../errors.js'
import type { NearMissPlan, PlannedFile } from '../plan/comparison.js'
import type { Rounding } from '../plan/rounding.js'
import { isFiniteAt, type Keys } from './keys.js'
import { firstRowsOf } from './row-lists.js'

/** A probe costs as much as some hundreds of the other points do, so a larger job has more. */
const PROBES = { least: 1024, most: 4096, perPoint: 1 / 1024 }
/** How many times further than the nearest point the next must be. */
const ISOLATION = 3
/** So many near misses are no accident, and nor is this share of the probes without an equal. */
const CONVINCING_COUNT = 8
const CONVINCING_SHARE = 0.1
/** A sample does not have the very worst miss. */
const SAMPLE_MARGIN = 1.5

/** So that few points fall in a bucket that has a probe. */
const BUCKETS_PER_PROBE = 64
/** Bounds the work for a point, however dense the probes. Those that find no room sit out. */
const BUCKET_SIZE = 4

export interface Probe {
  row: number
  position: number[]
}

/** For each probe, the least and the next least distance at which a point was found. */
export interface Distances {
  nearest: Float64Array
  next: Float64Array
}

/** `groups` are compared with one another. No plan where rounding cannot be the cause of a miss. */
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

  // Of two, the smaller gives the probes: a sample of the larger could miss it altogether.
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

/** The probes among a run of points. `keys` has three numbers for each, from row `firstRow` on. */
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

/** Its upper bits pick the bucket of a cell. */
const hashOf = (x: number, y: number, z: number): number =>
  Math.imul(Math.imul(Math.imul(x, 0x9e3779b1) ^ y, 0x85ebca6b) ^ z, 0xc2b2ae35)

/** A probe's range is one cell wide, so it touches two cells on each axis. */
const CORNERS = 8

/**
 * Finds the points around the probes. A probe is listed in each cell that its range touches, as
 * entry `CORNERS * probe + corner`.
 */
export class ProbeSearch {
  readonly distances: Distances
  readonly #plan: NearMissPlan
  readonly #cellsPerUnit: number
  readonly #hashShift: number
  readonly #positions: Float64Array
  /** Each probe's file. */
  readonly #files: PlannedFile[] = []
  /** For each bucket, how many entries it has, and the first. */
  readonly #sizes: Uint8Array
  readonly #firstEntry: Uint16Array
  readonly #nextEntry: Uint16Array
  /** The probes that are finite and found room. */
  readonly #listed: number[] = []
  #notFinite = 0

  /** `probes` are all of them, in the order of their rows. */
  constructor(plan: NearMissPlan, probes: Probe[]) {
    const far = () => new Float64Array(probes.length).fill(Infinity)
    this.distances = { nearest: far(), next: far() }
    this.#plan = plan
    this.#cellsPerUnit = 1 / (2 * ISOLATION * plan.reach)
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
      if (isFiniteAt(this.#positions, probe)) this.#list(probe, buckets)
      else this.#notFinite++
    }
  }

  #list(probe: number, buckets: Uint32Array): void {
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

  /** Takes in a run of the points of one file. */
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
      if (sizes[bucket] > 0) this.#meet(bucket, own, keys, at)
    }
  }

  /** Holds the point at `keys[at]` against the probes in its bucket. */
  #meet(bucket: number, file: PlannedFile, keys: Keys, at: number): void {
    const positions = this.#positions
    let entry = this.#firstEntry[bucket]
    for (let left = this.#sizes[bucket]; left > 0; left--, entry = this.#nextEntry[entry]) {
      const probe = Math.floor(entry / CORNERS)
      const dx = keys[at] - positions[3 * probe]
      const dy = keys[at + 1] - positions[3 * probe + 1]
      const dz = keys[at + 2] - positions[3 * probe + 2]
      const distance = Math.sqrt(dx * dx + dy * dy + dz * dz)
      if (!(distance <= ISOLATION * this.#plan.reach)) continue
      const { rank, grid } = this.#files[probe]
      // On one grid, a point that is not equal is another point.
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

  /** Takes in what another search for the same probes has found. */
  merge({ nearest, next }: Distances): void {
    for (const probe of this.#listed) {
      this.#record(probe, nearest[probe])
      this.#record(probe, next[probe])
    }
  }

  /** The warning, if there is cause for one, once all the points have been taken in. */
  warning(): string | undefined {
    const { reach, rareReach, rowCount } = this.#plan
    const { nearest, next } = this.distances
    const unequal = this.#listed.filter((probe) => nearest[probe] > 0)
    const approached = unequal.filter((probe) => nearest[probe] < Infinity)
    const misses = approached.filter(
      (probe) => nearest[probe] <= reach && next[probe] > ISOLATION * nearest[probe],
    )
    const convincing = Math.min(CONVINCING_COUNT, CONVINCING_SHARE * unequal.length)
    if (misses.length < convincing || 2 * misses.length <= approached.length) return undefined

    const inReach = approached.map((probe) => nearest[probe]).filter((gap) => gap <= reach)
    const sampled = this.#listed.length + this.#notFinite
    const isWhole = sampled === rowCount
    const count = counted(Math.round((inReach.length / sampled) * rowCount), 'point')
    const worst = Math.max(...inReach)
    const bound = Math.min(SAMPLE_MARGIN * worst + rareReach, reach)
    const tolerance = roundedUp(isWhole ? worst : bound)
    const cause = `${isWhole ? '' : 'about '}${count} missed a match only by rounding`
    return `${cause}: set the \`tolerance\` option to ${tolerance}`
  }
}

/** To two digits, and always up, so that no error in the last place of a distance matters. */
function roundedUp(value: number): number {
  const [digits, exponent] = value.toExponential(3).split('e')
  return Number(`${Math.floor(10 * Number(digits)) + 1}e${Number(exponent) - 1}`)
}
