/** A job on files, as plain data, and what every way of running one must do. */

import type { Format, ReadOptions, WriteOptions } from '../../io/cloud.js'
import type { Bounds, Description } from '../../io/operations/describe.js'
import type { EdgeCounts } from '../../io/operations/mesh-edges.js'
import type { Operation, Rules } from '../../io/operations/plan/options.js'

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-'

export interface Input {
  path: string
  /** Bytes on disk. A pipe has none, and can be read only once. */
  size?: number
  /** Tells this state of the file from any later one. A pipe has none. */
  version?: string
}

export interface Output {
  path: string
  /** All the survivors, all the other points, or the survivors of the file with this number. */
  holds: 'kept' | 'removed' | number
  /** If absent, that of the first file that it holds, with LAS for LAZ. */
  format?: Format
}

export type Reading = Pick<ReadOptions, 'format' | 'columns' | 'delimiter' | 'decimal'>
export type Writing = Omit<WriteOptions, 'format' | 'onWarning'>

export interface Job {
  command: Operation
  /** The files of each operand. `dedupe` and `info` have one operand. */
  operands: Input[][]
  /** What warnings about the job as a whole are said of. */
  subject: string
  rules: Rules
  reading: Reading
  writing: Writing
  /** In the order of writing. Standard output comes last, since it cannot be taken back. */
  outputs: Output[]
}

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>

/** The world that a job runs in. */
export interface Host {
  warn(subject: string, message: string): void
  progress(activity: string, fraction?: number): void
  stdin?: AsyncIterable<Uint8Array>
}

export interface WritingHost extends Host {
  /** Stages an output, which appears once the job is done. A chunk may be reused for the next. */
  write(output: Output, chunks: Chunks): Promise<void>
}

/** The counts that a report is made from. */
export interface JobCounts {
  /** Every file, through the operands. To `info`, the distinct finite points are the kept ones. */
  files: { read: number; kept: number }[]
  /** Among those read. Only `dedupe` and `info` count them. */
  nonFinite?: number
  faces?: { read: number; kept: number }
  info?: { files: Description[]; bounds: Bounds | null; edges?: EdgeCounts }
}
