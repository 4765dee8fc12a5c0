/** What work costs, and so how a memory budget turns into tasks. No answer depends on any of it. */

import { MAX_BYTES } from '../../io/formats/bytes/text.js'
import type { Comparison } from '../../io/operations/plan/comparison.js'
import type { Job } from '../job/job.js'
import type { Opened } from './read/open-inputs.js'
import { type Giver, givenBy } from './write/output-tasks.js'

export interface Resources {
  /** In bytes, for all threads together. */
  memory: number
  threads: number
  /** Whether tasks run elsewhere, on any number of threads. */
  isQueued: boolean
}

/** In points. */
export interface Sizes {
  /** A run of the input, which one task splits. */
  block: number
  /** What a shard or a tile should get. */
  part: number
  /** The most that a task matches at once. */
  batch: number
}

/** Points in each piece of a file that is not LAS. */
export const EXTRACT_SIZE: number = 1 << 15
/** Points of LAZ in a task: about a fifth of a second. */
export const DECODE_SIZE: number = 1 << 17
/** Bytes that are copied at a time. */
export const COPY_SIZE: number = 1 << 20

/** Below this share of the budget, a thread's own heap would outweigh its data. */
const LEAST_PER_THREAD = 96 << 20
/** What a task takes for each value of an entry: its buffers, the search, and their garbage. */
const BYTES_PER_VALUE = 64
/** The same for a whole entry under a tolerance, where every tile leaves an index behind. */
const BYTES_PER_NEAR_ENTRY = 416
/** Parts of this size are matched within the processor's cache. */
const SMALLEST_PART = 1 << 18
const LARGEST_BATCH = 1 << 22
/** Each part reads from every block. With so many entries a read, opening files costs little. */
const ENTRIES_PER_SEGMENT = 2048

/** The bytes that piped and gzipped inputs may take together, before the rest go to disk. */
export const roomForStreams = (memory: number): number => memory / 8

export const threadsWithin = (memory: number, jobs: number): number =>
  Math.max(1, Math.min(jobs, Math.floor(memory / LEAST_PER_THREAD)))

export function sizesFor(
  points: number,
  comparison: Comparison,
  { memory, threads }: Resources,
): Sizes {
  const { matching, dimensions } = comparison
  const entry = matching.tolerance > 0 ? BYTES_PER_NEAR_ENTRY : BYTES_PER_VALUE * (dimensions + 1)
  const batch = Math.min(LARGEST_BATCH, Math.ceil(memory / threads / entry))
  const wanted = Math.max(SMALLEST_PART, Math.ceil(Math.sqrt(points * ENTRIES_PER_SEGMENT)))
  // A part leaves room for a halo, and for the error of a sample.
  return { block: Math.min(wanted, batch), part: Math.min(wanted, Math.ceil(0.75 * batch)), batch }
}

/** What a job in memory takes for a point, beyond its record, and for each attribute in `--by`. */
const BYTES_PER_POINT = 160
const BYTES_PER_NAME = 48
/** Past this many points, the kernel has no room, and tasks are much faster. */
const MOST_POINTS_IN_MEMORY = 1e8
/** Only reading a file that is not LAS tells its points. Few spend less on one than this. */
const LEAST_POINT_SIZE = 16

const pointsOf = ({ las, size }: Opened): number => las?.header.count ?? size / LEAST_POINT_SIZE

const recordBytesOf = ({ las, size }: Opened): number =>
  las?.header.isCompressed ? las.header.count * las.header.pointSize : size

const sum = <T>(items: T[], measure: (item: T) => number): number =>
  items.reduce((total, item) => total + measure(item), 0)

export function bytesInMemory({ rules }: Job, files: Opened[]): number {
  const points = sum(files, pointsOf)
  const isPastLimits = files.some((file) => recordBytesOf(file) > MAX_BYTES)
  if (isPastLimits || points > MOST_POINTS_IN_MEMORY) return Infinity
  const names = rules.by?.length ?? 0
  return sum(files, recordBytesOf) + points * (BYTES_PER_POINT + names * BYTES_PER_NAME)
}

/** Its bytes, and float64 positions. */
export const bytesToRead = (file: Opened): number => file.size + 24 * pointsOf(file)

/** The inputs' records and values, and the values that they give. */
export function bytesToEncode(givers: Giver[], isSparing: boolean): number {
  return sum(givers, (giver) => {
    const { header, content, pieces } = giver
    const held = isSparing ? givenBy(giver) : sum(pieces, ({ count }) => count)
    return 2 * (header ? held * header.pointSize : content.size) + 24 * (held + givenBy(giver))
  })
}

/** How many tasks may hold a whole file at once. A worker's `--jobs` decides that for itself. */
export function wholeFilesAtOnce({ memory, isQueued }: Resources, bytesEach: number) {
  return isQueued || bytesEach === 0 ? undefined : Math.max(1, Math.floor(memory / bytesEach))
}
