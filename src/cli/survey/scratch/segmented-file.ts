/**
 * A file of numbered segments lets one task send data to many: each later task reads its own
 * segment. The file starts with the byte offset of every segment and of its own end, as float64.
 */

import { join } from 'node:path'
import type { Disk, OpenFile } from './disk.js'

const OFFSET_SIZE = Float64Array.BYTES_PER_ELEMENT
const BUFFERED_VALUES = 1 << 15

/** The files named 0 to `count - 1` in a folder, each from one task of a stage. */
export interface StageFiles {
  folder: string
  count: number
}

export const fileIn = (folder: string, number: number): string => join(folder, String(number))

/**
 * Returns a file's table of offsets. `starts` counts the values before each segment, and then all.
 */
export const offsetsOf = (starts: Float64Array): Float64Array =>
  starts.map((start) => (starts.length + start) * OFFSET_SIZE)

/** Writes float64 values to one segment after another. */
export class SegmentWriter {
  readonly #file: OpenFile
  readonly #offsets: Float64Array
  readonly #buffer = new Float64Array(BUFFERED_VALUES)
  #buffered = 0
  #started = 0

  constructor(file: OpenFile, segments: number) {
    this.#file = file
    this.#offsets = new Float64Array(segments + 1)
    file.write(this.#offsets)
  }

  /** Directs later values to this segment. Segments must be visited in ascending order. */
  moveTo(segment: number): void {
    const offset = this.#file.size + this.#buffered * OFFSET_SIZE
    while (this.#started <= segment) this.#offsets[this.#started++] = offset
  }

  append(values: Float64Array, at: number, length: number): void {
    if (this.#buffered + length > this.#buffer.length) this.#flush()
    const buffer = this.#buffer
    const to = this.#buffered
    for (let i = 0; i < length; i++) buffer[to + i] = values[at + i]
    this.#buffered = to + length
  }

  finish(): void {
    this.moveTo(this.#offsets.length - 1)
    this.#flush()
    this.#file.write(this.#offsets, 0)
  }

  #flush(): void {
    this.#file.write(this.#buffer.subarray(0, this.#buffered))
    this.#buffered = 0
  }
}

export function writeSegments<T>(
  disk: Disk,
  path: string,
  segments: number,
  fill: (out: SegmentWriter) => T,
): T {
  return disk.write(path, (file) => {
    const out = new SegmentWriter(file, segments)
    const result = fill(out)
    out.finish()
    return result
  })
}

/** Reads one segment of each of some files, as if they were one run of values. */
export class SegmentReader {
  readonly #disk: Disk
  readonly #files: StageFiles
  readonly #segment: number
  readonly #range = new Float64Array(2)
  #next = 0

  constructor(disk: Disk, files: StageFiles, segment: number) {
    this.#disk = disk
    this.#files = files
    this.#segment = segment
  }

  /** Fills `target` and returns the filled part, which is shorter only when the values run out. */
  read(target: Float64Array): Float64Array {
    const range = this.#range
    let filled = 0
    const take = (file: OpenFile): void => {
      const length = Math.min((range[1] - range[0]) / OFFSET_SIZE, target.length - filled)
      file.fill(target.subarray(filled, filled + length), range[0])
      filled += length
      range[0] += length * OFFSET_SIZE
    }
    while (filled < target.length) {
      if (range[0] < range[1]) this.#disk.read(fileIn(this.#files.folder, this.#next - 1), take)
      else if (this.#next === this.#files.count) break
      else {
        this.#disk.read(fileIn(this.#files.folder, this.#next++), (file) => {
          file.fill(range, this.#segment * OFFSET_SIZE)
          take(file)
        })
      }
    }
    return target.subarray(0, filled)
  }

  /** Yields all the values in batches, reusing `target` for each. */
  *batches(target: Float64Array): Generator<Float64Array> {
    for (let batch = this.read(target); batch.length > 0; batch = this.read(target)) yield batch
  }
}
