/**
 * Estimates the memory that work needs, and sizes tasks to the budget. No answer depends on this
 * file.
 */

import { totalmem } from 'node:os'
import type { WriteOptions } from '../../io/cloud.js'
import { MAX_BYTES } from '../../io/formats/bytes/text.js'
import type { Comparison } from '../../io/operations/plan/comparison.js'
import { attributesAmong } from '../../io/operations/plan/file-profile.js'
import { parseKeep } from '../../io/operations/plan/options.js'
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

/** The sizes of tasks, in points. */
export interface Sizes {
  /** The size of a block: consecutive input points that one task reads and distributes. */
  block: number
  /** The intended size of a shard or a tile. */
  part: number
  /** The most points that a task matches at once. */
  batch: number
}

/** The points in each piece that is extracted from a file other than LAS. */
export const EXTRACT_SIZE: number = 1 << 15
/** The LAZ points that one task decodes, which takes about a fifth of a second. */
export const DECODE_SIZE: number = 1 << 17
/** Points in each batch of an output that is encoded in batches. */
export const ENCODE_SIZE: number = 1 << 16
/** Bytes that are copied at a time. */
export const COPY_SIZE: number = 1 << 20

/** With less of the budget than this, a thread's own heap would be larger than its data. */
const MIN_BYTES_PER_THREAD = 96 << 20
/**
 * The bytes that a task needs for each value of an entry, with its buffers, its table and their
 * garbage.
 */
const BYTES_PER_VALUE = 64
/** The bytes for a whole entry under a tolerance, where each tile also builds a neighbour index. */
const BYTES_PER_TOLERANCE_ENTRY = 416
/** Parts of this size are matched within the processor's cache. */
const SMALLEST_PART = 1 << 18
const LARGEST_BATCH = 1 << 22
/**
 * Each part reads one segment from every block's file. Segments need about this many entries for
 * the cost of opening the files to be small.
 */
const ENTRIES_PER_SEGMENT = 2048

/** The bytes that piped and gzipped inputs may take together, before the rest go to disk. */
export const roomForStreams = (memory: number): number => memory / 8

export const threadsWithin = (memory: number, jobs: number): number =>
  Math.max(1, Math.min(jobs, Math.floor(memory / MIN_BYTES_PER_THREAD)))

/** What is left for a whole file, since each thread keeps its heap and its buffers for matching. */
export const roomBesideThreads = (memory: number, jobs: number): number =>
  memory - (threadsWithin(memory, jobs) * MIN_BYTES_PER_THREAD) / 2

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
  // A part is smaller than a batch, to leave room for its halo and for the error of sampling.
  return { block: Math.min(wanted, batch), part: Math.min(wanted, Math.ceil(0.75 * batch)), batch }
}

/**
 * What a job in memory takes for each point, beyond its record. These are about half as much again
 * as a plain `dedupe` was measured to take, to cover the other commands and a table that has just grown.
 */
const BYTES_PER_POINT = { float32: 96, float64: 160 }
/** The extra bytes for each name in `--by`, for `--keep` with a tolerance, and for comparing faces. */
const BYTES_PER_EXTRA_COLUMN = 48
/** The bytes for each further number in a key: decoded, joined with the rest, and in the table. */
const BYTES_PER_KEY_COLUMN = 32
/** With more points than this, the kernel's memory is too small, and tasks are much faster. */
const MAX_POINTS_IN_MEMORY = 1e8
/** What converting a point takes, beyond copies of its record: positions, and lists of rows. */
const BYTES_PER_CONVERTED_POINT = 64
/** What a task takes for each point of a file that it holds whole, beyond its record. */
const BYTES_PER_LOADED_POINT = 40

const recordBytesOf = ({ las, size, decoded }: OpenedInput): number =>
  las?.header.isCompressed
    ? las.header.count * las.header.pointSize
    : (decoded?.unpackedBytes ?? size)

/** What reading a file whole takes, if it is then asked `lookups` times for an attribute. */
function bytesToRead(file: OpenedInput, lookups: number): number {
  const { unpackedBytes, attributeBytes = 0, isTable } = file.decoded ?? {}
  // Compressed PCD is unpacked field by field, and then copied into records.
  const records = unpackedBytes ? file.size + 2 * unpackedBytes : recordBytesOf(file)
  return records + (isTable ? lookups * attributeBytes : 0)
}

/** How many attributes `--by` and `--keep` name. */
const attributesInRules = ({ rules }: Job): number =>
  attributesAmong(rules.by).length + Number('name' in parseKeep(rules.keep))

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
    !options.encoding &&
    !options.precision &&
    formats.every((format) => format === options.format) &&
    !inputs.some(({ decoded }) => decoded?.unpackedBytes)
  const valueBytesOf = (file: OpenedInput): number =>
    Math.max(recordBytesOf(file), file.decoded?.attributeBytes ?? 0)
  // Values are decoded, joined and gathered, and each of those steps copies them.
  const bytesToConvert = isCopied
    ? 0
    : sum(inputs, (file) => 2 * valueBytesOf(file) + BYTES_PER_CONVERTED_POINT * file.points)
  return { inputs, options, bytesToConvert }
}

/**
 * Threads and their buffers cost memory too, so tasks would only raise the peak of a job that is
 * just over the budget. Such a job stays in memory, within the `ALLOWANCE`.
 */
export const fits = (bytes: number, memory: number): boolean => bytes <= memory + (128 << 20)

/** The manual's promise: the process takes at most this many bytes more than the budget. */
export const ALLOWANCE: number = 150e6

/** Half of the machine's memory, or of what a container allows. */
export const defaultMemory = (): number =>
  Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2

/** The most memory that a job should take if it runs in memory. */
export function bytesInMemory(job: Job, files: OpenedInput[]): number {
  const points = sum(files, (file) => file.points)
  const isPastLimits = files.some((file) => recordBytesOf(file) > MAX_BYTES)
  if (isPastLimits || points > MAX_POINTS_IN_MEMORY) return Infinity
  const { by = [], tolerance = 0, keep = 'first', dropRepeatedFaces } = job.rules
  const columns =
    by.length + [tolerance > 0 && keep !== 'first', dropRepeatedFaces].filter(Boolean).length
  const type = files.every(({ isFloat32 }) => isFloat32) ? 'float32' : 'float64'
  const keyColumns = largest(files.map(({ decoded }) => decoded?.keyColumns ?? 0))
  const bytesPerPoint =
    BYTES_PER_POINT[type] + columns * BYTES_PER_EXTRA_COLUMN + keyColumns * BYTES_PER_KEY_COLUMN
  const lookups = attributesInRules(job) + Number(job.command === 'info')
  const writing = job.outputs.map((output) => contentsOf(job, files, output).bytesToConvert)
  return (
    sum(files, (file) => bytesToRead(file, lookups)) + points * bytesPerPoint + largest(writing)
  )
}

/** Whether an output is written piece by piece. Compressed PCD stores each column whole. */
export const isStreamed = (isFromLas: boolean, { encoding }: WriteOptions): boolean =>
  isFromLas && encoding !== 'compressed'

/** The most memory that one task should take to read an input whole, or to write an output whole. */
export function bytesForWholeFiles(job: Job, files: OpenedInput[]): number {
  // A task also lists the attributes of the file that it reads.
  const bytesToLoad = (file: OpenedInput) =>
    bytesToRead(file, attributesInRules(job) + 1) +
    (BYTES_PER_LOADED_POINT + 8 * (file.decoded?.keyColumns ?? 0)) * file.points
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
