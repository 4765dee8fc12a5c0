// Jobs for the kernel's hash table. Each returns `undefined` if the kernel's memory cannot hold it.

import type { Kernel } from './load.js'
import { ENTRIES_AT, WIDEST_CELL, WINDOW } from './protocol.js'
import { type KernelJob, windowOf } from './run.js'
import type { Lookup, PointSource, Remap } from './source.js'

/**
 * Up to this many points, the table is sized for all of them at once. Clearing that many buckets is
 * so quick that a smaller table would save nothing.
 */
const MOST_WITHOUT_FORECAST = 1 << 18
/** A larger job starts with room for this many points, and forecasts the final size from them. */
const SAMPLE = 16384
/** The table is sized for this many times the forecast. */
const ROOM_TO_SPARE = 1.75

export interface LookupJob extends KernelJob {
  readonly queries: PointSource
  /** The width of the grid's cells, in tolerances. It matters only if there is a tolerance. */
  readonly cellWidth?: number
}

export function numberInTable(kernel: Kernel, job: KernelJob): Remap | undefined {
  const positionsAt = kernel.startTable(job.points.count, WIDEST_CELL) >>> 0
  if (positionsAt === 0) return undefined
  const inverse = new Uint32Array(job.points.count)
  const size = insertAll(kernel, job, inverse)
  return { index: copyOut(kernel, positionsAt, size), inverse }
}

/** Looks up each query. It also returns `undefined` if the cells turn out to be crowded. */
export function lookUpInTable(kernel: Kernel, job: LookupJob): Lookup | undefined {
  const { points, queries, cellWidth = WIDEST_CELL } = job
  const positionsAt = kernel.startTable(points.count, cellWidth) >>> 0
  if (positionsAt === 0) return undefined
  const size = insertAll(kernel, job)

  const window = windowOf(kernel, job)
  const entries = new Int32Array(kernel.memory.buffer, ENTRIES_AT, WINDOW)
  const found = new Int32Array(queries.count)
  for (let first = 0; first < queries.count; first += WINDOW) {
    const count = Math.min(WINDOW, queries.count - first)
    queries.load(first, count, window)
    if (!kernel.lookUp(count)) return undefined
    found.set(count === WINDOW ? entries : entries.subarray(0, count), first)
  }
  return { index: copyOut(kernel, positionsAt, size), found }
}

/** Inserts all the job's points, and returns how many were kept. */
function insertAll(kernel: Kernel, job: KernelJob, inverse?: Uint32Array): number {
  const { points } = job
  const total = points.count
  const window = windowOf(kernel, job)
  const entries = new Uint32Array(kernel.memory.buffer, ENTRIES_AT, WINDOW)
  let size = 0
  let capacity = total <= MOST_WITHOUT_FORECAST ? total : SAMPLE
  kernel.resize(capacity)
  for (let first = 0; first < total; first += WINDOW) {
    const count = Math.min(WINDOW, total - first)
    if (size + count > capacity) {
      capacity = forecast(size, first, total)
      kernel.resize(capacity)
    }
    points.load(first, count, window)
    size = kernel.insert(count, first)
    inverse?.set(count === WINDOW ? entries : entries.subarray(0, count), first)
  }
  return size
}

/**
 * Returns the next capacity, assuming that new points keep arriving at the rate seen so far. The
 * capacity at least doubles, unless the remaining points need less.
 */
function forecast(kept: number, seen: number, total: number): number {
  const expected = kept * Math.max((ROOM_TO_SPARE * total) / seen, 2) + WINDOW
  return Math.min(Math.ceil(expected), kept + total - seen)
}

/**
 * Copies numbers out of the kernel. The constructor is quicker than `slice`, which first fills its
 * array with zeros.
 */
function copyOut(kernel: Kernel, at: number, length: number): Uint32Array {
  return new Uint32Array(new Uint32Array(kernel.memory.buffer, at, length))
}
