/** The requests that the page sends to its worker, and the replies. All of it is plain data. */

import type { DedupeCloudOptions, Format, ReadOptions, WriteOptions } from 'pointset/io'
import type { Frame } from './frame.js'
import type { Layer } from './layers.js'

export type Operation = 'dedupe' | 'intersect' | 'subtract' | 'union'

/** The form's values, grouped as the library takes them. */
export interface Settings {
  operation: Operation
  reading: ReadOptions
  matching: DedupeCloudOptions
  writing: WriteOptions
}

/** An opened file. It gets a new `id` each time it is opened, since it may have changed on disk. */
export interface Input {
  id: number
  file: File
}

export interface Job extends Settings {
  inputs: Input[]
  /** Two jobs have the same `readKey` if they read the same files in the same way. */
  readKey: string
  /** Two jobs have the same `key` if they keep the same points. */
  key: string
}

/** `show` asks for the counts and the picture, and `write` for the bytes of the output file. */
export type Request = { task: 'show'; job: Job } | { task: 'write'; job: Job; output: string }

export interface Message {
  kind: 'warning' | 'error'
  /** The name of the file that the message is about. */
  subject?: string
  text: string
}

export interface FileFacts {
  format: Format
  /** The number of points with a NaN or an infinite coordinate. */
  nonFinite: number
}

export interface Result {
  kept: number
  removed: number
  /** How long the operation took, in milliseconds, without reading or drawing. */
  time: number
  frame: Frame
  layers: Layer[]
}

export interface Reply {
  /** One entry for each file that was read. After an error there may be fewer than the inputs. */
  files: FileFacts[]
  messages: Message[]
  result?: Result
  blob?: Blob
}
