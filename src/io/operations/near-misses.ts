/**
 * Notices that an exact comparison misses only by rounding. A sample of points, the probes, is held
 * against all the points that they were compared with. A probe is a near miss if none equals it, one
 * lies within rounding of it, and the next is much further away. That last condition is what tells
 * one point written twice from two clouds that are dense, noisy or shifted.
 *
 * Every step takes the points a run at a time, and the results of runs merge in any order.
 */

import { counted } from '../errors.js'
import type { Keys } from './keys.js'
import type { Rounding } from './rounding.js'
import { firstRowsOf } from './rows.js'

const MAX_PROBES = 4096
/** How many times further than the nearest point the next must be. */
const ISOLATION = 3
/** So many near misses are no accident, and nor is this share of the probes without an equal. */
const CONVINCING_COUNT = 8
const CONVINCING_SHARE = 0.1
/** A sample does not have the very worst miss. */
const SAMPLE_MARGIN = 1.5

const BUCKETS = 1 << 18
/** Bounds the work for a point, however dense the probes. Those that find no room sit out. */
const BUCKET_SIZE = 4

/** Plain data. Rows count through all the files of all the operands. */
export interface NearMissPlan {
  /** A file's probes are held against the files of a lower rank. */
  files: { firstRow: number; rank: number; grid?: string }[]
  /** The probes are spread evenly over `rowCount` rows from `firstRow` on. */
  firstRow: number
  rowCount: number
  /** How far apart rounding can put two copies of one point. */
  reach: number
}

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
  const radii = new Map<unknown, number>()
  for (const { rounding } of groups.flat()) {
    const grid = rounding?.grid ?? rounding
    if (rounding) radii.set(grid, Math.max(radii.get(grid) ?? 0, rounding.radius))
  }
  const [widest, second] = [...radii.values()].sort((a, b) => b - a)
  if (counts.filter((count) => count > 0).length < 2 || !(widest + second > 0)) return undefined

  // Of two, the smaller gives the probes: a sample of the larger could miss it altogether.
  const probesFirst = groups.length === 2 && counts[0] <= counts[1]
  const firstRows = firstRowsOf(groups.flat())
  const files = groups
    .flatMap((group, i) => group.map(({ rounding }) => ({ rank: probesFirst ? -i : i, rounding })))
    .map(({ rank, rounding }, file) => ({ firstRow: firstRows[file], rank, grid: rounding?.grid }))
  const rowCount = probesFirst ? counts[0] : firstRows[files.length] - counts[0]
  return { files, firstRow: probesFirst ? 0 : counts[0], rowCount, reach: widest + second }
}

/** The probes among a run of points. `keys` has three numbers for each, from row `firstRow` on. */
export function probesIn(plan: NearMissPlan, firstRow: number, keys: Keys): Probe[] {
  const spacing = Math.max(plan.rowCount / MAX_PROBES, 1)
  const probes: Probe[] = []
  const end = Math.min(firstRow + keys.length / 3, plan.firstRow + plan.rowCount)
  for (let i = Math.max(Math.floor((firstRow - plan.firstRow) / spacing), 0); ; i++) {
    const row = plan.firstRow + Math.floor(i * spacing)
    if (row >= end) return probes
    const at = 3 * (row - firstRow)
    if (at >= 0) probes.push({ row, position: [keys[at], keys[at + 1], keys[at + 2]] })
  }
}

const bucketOf = (x: number, y: number, z: number): number =>
  Math.imul(Math.imul(Math.imul(x, 0x9e3779b1) ^ y, 0x85ebca6b) ^ z, 0xc2b2ae35) >>> 14

/** Finds the points around the probes. Each probe is listed in every grid cell within its range. */
export class ProbeSearch {
  readonly distances: Distances
  readonly #plan: NearMissPlan
  readonly #probes: Probe[]
  readonly #files: NearMissPlan['files']
  readonly #cellsPerUnit: number
  readonly #sizes = new Uint8Array(BUCKETS)
  readonly #listed = new Uint16Array(BUCKETS * BUCKET_SIZE)
  /** The numbers of the probes that found room. */
  readonly #searched: number[] = []

  /** `probes` are all of them, in the order of their rows. */
  constructor(plan: NearMissPlan, probes: Probe[]) {
    const far = () => new Float64Array(probes.length).fill(Infinity)
    this.distances = { nearest: far(), next: far() }
    this.#plan = plan
    this.#probes = probes
    this.#cellsPerUnit = 1 / (2 * ISOLATION * plan.reach)
    let file = 0
    this.#files = probes.map(({ row }) => {
      while (row >= plan.files[file + 1]?.firstRow) file++
      return plan.files[file]
    })
    for (let probe = 0; probe < probes.length; probe++) this.#list(probe)
  }

  #list(probe: number): void {
    const { position } = this.#probes[probe]
    if (!position.every(Number.isFinite)) return
    // The range is one cell wide, so it touches two cells on each axis.
    const [x, y, z] = position.map((value) => Math.floor(value * this.#cellsPerUnit - 0.5))
    const buckets: number[] = []
    for (let corner = 0; corner < 8; corner++) {
      const bucket = bucketOf(x + (corner & 1), y + ((corner >> 1) & 1), z + (corner >> 2))
      if (this.#sizes[bucket] === BUCKET_SIZE) return
      if (!buckets.includes(bucket)) buckets.push(bucket)
    }
    for (const bucket of buckets) this.#listed[bucket * BUCKET_SIZE + this.#sizes[bucket]++] = probe
    this.#searched.push(probe)
  }

  /** Takes in a run of the points of one file. */
  scan(file: number, keys: Keys): void {
    const own = this.#plan.files[file]
    if (this.#files.every(({ rank }) => rank <= own.rank)) return
    const scale = this.#cellsPerUnit
    const sizes = this.#sizes
    for (let at = 0; at < keys.length; at += 3) {
      const x = keys[at]
      const y = keys[at + 1]
      const z = keys[at + 2]
      const bucket = bucketOf(Math.floor(x * scale), Math.floor(y * scale), Math.floor(z * scale))
      for (let slot = 0; slot < sizes[bucket]; slot++) {
        this.#meet(this.#listed[bucket * BUCKET_SIZE + slot], own, x, y, z)
      }
    }
  }

  #meet(probe: number, file: NearMissPlan['files'][number], x: number, y: number, z: number): void {
    const { position } = this.#probes[probe]
    const distance = Math.sqrt(
      (x - position[0]) ** 2 + (y - position[1]) ** 2 + (z - position[2]) ** 2,
    )
    if (!(distance <= ISOLATION * this.#plan.reach)) return
    const { rank, grid } = this.#files[probe]
    // On one grid, a point that is not equal is another point.
    const isOtherPoint = distance > 0 && grid !== undefined && grid === file.grid
    if (file.rank < rank && !isOtherPoint) this.#record(probe, distance)
  }

  #record(probe: number, distance: number): void {
    const { nearest, next } = this.distances
    if (distance === nearest[probe]) return
    next[probe] = Math.min(next[probe], Math.max(nearest[probe], distance))
    nearest[probe] = Math.min(nearest[probe], distance)
  }

  /** Takes in what another search for the same probes has found. */
  merge({ nearest, next }: Distances): void {
    for (const probe of this.#searched) {
      this.#record(probe, nearest[probe])
      this.#record(probe, next[probe])
    }
  }

  /** The warning, if there is cause for one, once all the points have been taken in. */
  warning(): string | undefined {
    const { reach, rowCount } = this.#plan
    const { nearest, next } = this.distances
    const unequal = this.#searched.filter((probe) => nearest[probe] > 0)
    const approached = unequal.filter((probe) => nearest[probe] < Infinity)
    const misses = approached.filter(
      (probe) => nearest[probe] <= reach && next[probe] > ISOLATION * nearest[probe],
    )
    const convincing = Math.min(CONVINCING_COUNT, CONVINCING_SHARE * unequal.length)
    if (misses.length < convincing || 2 * misses.length <= approached.length) return undefined

    const inReach = approached.map((probe) => nearest[probe]).filter((gap) => gap <= reach)
    const notFinite = this.#probes.filter(({ position }) => !position.every(Number.isFinite))
    const sampled = this.#searched.length + notFinite.length
    const isWhole = sampled === rowCount
    const count = counted(Math.round((inReach.length / sampled) * rowCount), 'point')
    const worst = Math.max(...inReach)
    const tolerance = roundedUp(isWhole ? worst : Math.min(SAMPLE_MARGIN * worst, reach))
    const cause = `${isWhole ? '' : 'about '}${count} missed a match only by rounding`
    return `${cause}: set the \`tolerance\` option to ${tolerance}`
  }
}

/** To two digits, and always up, so that no error in the last place of a distance matters. */
function roundedUp(value: number): number {
  const [digits, exponent] = value.toExponential(3).split('e')
  return Number(`${Math.floor(10 * Number(digits)) + 1}e${Number(exponent) - 1}`)
}
