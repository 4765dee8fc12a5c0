/** Describes a job as plain data. The run in memory and the run as tasks both take these types. */

import type { Format, ReadOptions, WriteOptions } from '../../io/cloud.js'
import type { Box } from '../../io/operations/box.js'
import type { Description } from '../../io/operations/describe.js'
import type { EdgeCounts } from '../../io/operations/mesh-edges.js'
import type { Operation, Rules } from '../../io/operations/plan/options.js'

/** The path that stands for standard input or output. */
export const STANDARD_STREAM = '-'

export interface Input {
  path: string
  /** The size in bytes. It is absent for a pipe, which can be read only once. */
  size?: number
  /** The file's inode, size and time of change when it was listed. It is absent for a pipe. */
  version?: string
}

export interface Output {
  path: string
  /**
   * Which points it holds: the kept ones, the removed ones, or those kept from the input with this
   * number.
   */
  holds: 'kept' | 'removed' | number
  /** If absent, the output takes the format of its first input, with LAS in place of LAZ. */
  format?: Format
}

export type Reading = Pick<ReadOptions, 'format' | 'columns' | 'names' | 'delimiter' | 'decimal'>
export type Writing = Omit<WriteOptions, 'format' | 'onWarning'>

export interface Job {
  command: Operation
  /** The files of each operand. `dedupe` and `info` have one operand. */
  operands: Input[][]
  /** The name that starts a warning about the whole job, such as "a.las and b.las". */
  subject: string
  rules: Rules
  reading: Reading
  writing: Writing
  /** In the order of writing. Standard output comes last, since a write to it cannot be undone. */
  outputs: Output[]
}

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>

/** How a job talks to its user. */
export interface Host {
  warn(subject: string, message: string): void
  /** Shows something that is worth a glance, but only on a terminal. */
  note(subject: string, message: string): void
  progress(activity: string, fraction?: number): void
  /** Runs `action`, whose progress concerns one of `count` files. `index` counts from 0. */
  onFile<T>(index: number, count: number, action: () => Promise<T>): Promise<T>
  stdin?: AsyncIterable<Uint8Array>
}

export interface WritingHost extends Host {
  /**
   * Writes an output to a temporary file, which gets its real name when the job is done. The caller
   * may reuse a chunk's memory for the next chunk.
   */
  write(output: Output, chunks: Chunks): Promise<void>
}

/** The counts that a report is made from. */
export interface JobCounts {
  /** One entry for each input, in order. For `info`, `kept` counts the distinct finite points. */
  files: { read: number; kept: number }[]
  /** How many of the points read are not finite. Only `dedupe` and `info` count them. */
  nonFinite?: number
  faces?: { read: number; kept: number }
  info?: { files: Description[]; bounds: Box; edges?: EdgeCounts }
}
