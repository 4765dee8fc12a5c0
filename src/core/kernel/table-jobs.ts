// Jobs for the kernel's hash table. Each gives `undefined` if memory cannot hold it.

import type { Kernel } from './load.js'
import { ENTRIES_AT, WIDEST_CELL, WINDOW } from './protocol.js'
import { type Job, windowOf } from './run.js'
import type { Lookup, Remap, Source } from './source.js'

/** Buckets for this many points are so quickly cleared that no forecast could pay. */
const MOST_WITHOUT_FORECAST = 1 << 18
/** For more, the buckets start out sized for this many, which then show how many to expect. */
const SAMPLE = 16384
/** How much room the buckets have beyond the forecast. */
const ROOM_TO_SPARE = 1.75

export interface LookupJob extends Job {
  readonly queries: Source
  /** In tolerances, where there is one. */
  readonly cellWidth?: number
}

export function numberInTable(kernel: Kernel, job: Job): Remap | undefined {
  const positionsAt = kernel.startTable(job.points.count, WIDEST_CELL) >>> 0
  if (positionsAt === 0) return undefined
  const inverse = new Uint32Array(job.points.count)
  const size = insertAll(kernel, job, inverse)
  return { index: copyOut(kernel, positionsAt, size), inverse }
}

/** Also gives `undefined` if the queries find the cells crowded. */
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

/** Returns how many points were kept. */
function insertAll(kernel: Kernel, job: Job, inverse?: Uint32Array): number {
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

/** Supposes that new points will keep coming at the rate so far. The buckets at least double. */
function forecast(kept: number, seen: number, total: number): number {
  const expected = kept * Math.max((ROOM_TO_SPARE * total) / seen, 2) + WINDOW
  return Math.min(Math.ceil(expected), kept + total - seen)
}

/** Unlike `slice`, the constructor does not first fill its array with zeros. */
function copyOut(kernel: Kernel, at: number, length: number): Uint32Array {
  return new Uint32Array(new Uint32Array(kernel.memory.buffer, at, length))
}
