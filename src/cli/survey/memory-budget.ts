/** What work costs, and so how a memory budget turns into tasks. No answer depends on any of it. */

import { totalmem } from 'node:os'
import type { WriteOptions } from '../../io/cloud.js'
import { MAX_BYTES } from '../../io/formats/bytes/text.js'
import type { Comparison } from '../../io/operations/plan/comparison.js'
import type { Job, Output } from '../job/job.js'
import { writtenAs } from '../job/names.js'
import { writeOptionsFor } from '../job/outputs.js'
import type { OpenedInput } from './read/open-inputs.js'

export interface Resources {
  /** In bytes, for all threads together. */
  memory: number
  threads: number
  /** How many tasks may hold whole files at once. Absent if there is no limit. */
  filesAtOnce: number | undefined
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
/** Points in each batch of an output that is encoded in batches. */
export const ENCODE_SIZE: number = 1 << 16
/** Bytes that are copied at a time. */
export const COPY_SIZE: number = 1 << 20

/** Below this share of the budget, a thread's own heap would outweigh its data. */
const MIN_BYTES_PER_THREAD = 96 << 20
/** What a task takes for each value of an entry: its buffers, the search, and their garbage. */
const BYTES_PER_VALUE = 64
/** The same for a whole entry under a tolerance, where every tile leaves an index behind. */
const BYTES_PER_TOLERANCE_ENTRY = 416
/** Parts of this size are matched within the processor's cache. */
const SMALLEST_PART = 1 << 18
const LARGEST_BATCH = 1 << 22
/** Each part reads from every block. With so many entries a read, opening files costs little. */
const ENTRIES_PER_SEGMENT = 2048

/** The bytes that piped and gzipped inputs may take together, before the rest go to disk. */
export const roomForStreams = (memory: number): number => memory / 8

export const threadsWithin = (memory: number, jobs: number): number =>
  Math.max(1, Math.min(jobs, Math.floor(memory / MIN_BYTES_PER_THREAD)))

export function sizesFor(
  points: number,
  comparison: Comparison,
  { memory, threads }: Resources,
): Sizes {
  const { matching, dimensions } = comparison
  const entry =
    matching.tolerance > 0 ? BYTES_PER_TOLERANCE_ENTRY : BYTES_PER_VALUE * (dimensions + 1)
  const batch = Math.min(LARGEST_BATCH, Math.ceil(memory / threads / entry))
  const wanted = Math.max(SMALLEST_PART, Math.ceil(Math.sqrt(points * ENTRIES_PER_SEGMENT)))
  // A part leaves room for a halo, and for the error of a sample.
  return { block: Math.min(wanted, batch), part: Math.min(wanted, Math.ceil(0.75 * batch)), batch }
}

/**
 * What a job in memory takes for each point, beyond its record. These are about half as much again
 * as a plain `dedupe` was measured to take, to cover the other commands and a table that has just grown.
 */
const BYTES_PER_POINT = { float32: 96, float64: 160 }
/** What it takes for each point and each name in `--by`. */
const BYTES_PER_NAME = 48
/** Past this many points, the kernel has no room, and tasks are much faster. */
const MAX_POINTS_IN_MEMORY = 1e8
/** What converting a point takes, beyond copies of its record: positions, and lists of rows. */
const BYTES_PER_CONVERTED_POINT = 64
/** What a task takes for each point of a file that it holds whole, beyond its record. */
const BYTES_PER_LOADED_POINT = 40

const recordBytesOf = ({ las, size }: OpenedInput): number =>
  las?.header.isCompressed ? las.header.count * las.header.pointSize : size

const sum = <T>(items: T[], measure: (item: T) => number): number =>
  items.reduce((total, item) => total + measure(item), 0)

const largest = (numbers: number[]): number => numbers.reduce((a, b) => Math.max(a, b), 0)

/** The files that an output may take points from, and how it would be written. */
function contentsOf(job: Job, files: OpenedInput[], output: Output) {
  const isOneSided = job.command === 'intersect' || job.command === 'subtract'
  const all = isOneSided ? files.slice(0, job.operands[0].length) : files
  const inputs = typeof output.holds === 'number' ? [files[output.holds]] : all
  const formats = inputs.map(({ reading }) => writtenAs(reading.format ?? 'txt'))
  const options = writeOptionsFor(job, output, formats[0])
  const isCopied =
    !options.encoding && !options.precision && formats.every((format) => format === options.format)
  // Values are decoded, joined and gathered, and each of those steps copies them.
  const bytesToConvert = isCopied
    ? 0
    : sum(inputs, (file) => 2 * recordBytesOf(file) + BYTES_PER_CONVERTED_POINT * file.points)
  return { inputs, options, bytesToConvert }
}

/**
 * Threads and their buffers cost memory too, so tasks would only raise the peak of a job that is
 * just over the budget. Such a job stays in memory, within the 150 MB that the manual allows.
 */
export const fits = (bytes: number, memory: number): boolean => bytes <= memory + (128 << 20)

/** Half of the machine's memory, or of what a container allows. */
export const defaultMemory = (): number =>
  Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2

/** The most memory that a job should take if it runs in memory. */
export function bytesInMemory(job: Job, files: OpenedInput[]): number {
  const points = sum(files, (file) => file.points)
  const isPastLimits = files.some((file) => recordBytesOf(file) > MAX_BYTES)
  if (isPastLimits || points > MAX_POINTS_IN_MEMORY) return Infinity
  const type = files.every(({ isFloat32 }) => isFloat32) ? 'float32' : 'float64'
  const bytesPerPoint = BYTES_PER_POINT[type] + (job.rules.by?.length ?? 0) * BYTES_PER_NAME
  const writing = job.outputs.map((output) => contentsOf(job, files, output).bytesToConvert)
  return sum(files, recordBytesOf) + points * bytesPerPoint + largest(writing)
}

/** Whether an output is written piece by piece. Compressed PCD stores each column whole. */
export const isStreamed = (isFromLas: boolean, { encoding }: WriteOptions): boolean =>
  isFromLas && encoding !== 'compressed'

/** The most memory that one task should take to read an input whole, or to write an output whole. */
export function bytesForWholeFiles(job: Job, files: OpenedInput[]): number {
  const bytesToLoad = (file: OpenedInput) =>
    recordBytesOf(file) + BYTES_PER_LOADED_POINT * file.points
  const writing = job.outputs.map((output) => {
    const { inputs, options, bytesToConvert } = contentsOf(job, files, output)
    const isFromLas = inputs.every(({ las }) => las)
    return isStreamed(isFromLas, options) ? 0 : sum(inputs, bytesToLoad) + bytesToConvert
  })
  return largest([...files.filter(({ las }) => !las).map(bytesToLoad), ...writing])
}

/** Half of the budget goes to whole files, since the threads keep their buffers for matching. */
export const wholeFilesAtOnce = (memory: number, bytesEach: number): number | undefined =>
  bytesEach === 0 ? undefined : Math.max(1, Math.floor(memory / 2 / bytesEach))
