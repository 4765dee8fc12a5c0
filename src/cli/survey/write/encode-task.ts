/** Encodes some of an output's points, with the writers that a job in memory uses. */

import type { WriteOptions } from '../../../io/cloud.js'
import { type Draft, draftOfRows, once, totalCount } from '../../../io/draft.js'
import { placesOf } from '../../../io/faces.js'
import { NumberList } from '../../../io/formats/bytes/lists.js'
import { joinBytes } from '../../../io/formats/bytes/text.js'
import { lasSource } from '../../../io/formats/las/read.js'
import type { Source } from '../../../io/source.js'
import { encode } from '../../../io/write.js'
import { withFileNameSync } from '../../job/failure.js'
import { type LasPiece, lasRuns, type Piece, pickedRows } from '../read/blocks.js'
import { fileBytes, readWhole } from '../read/stored-file.js'
import type { Disk } from '../scratch/disk.js'
import type { Contributor } from './planned-output.js'
import { recordsAt, type Samples } from './summary-tasks.js'

/** What all the batches of one output share. */
export interface Encoding {
  name: string
  /** LAS and LAZ inputs have samples. */
  inputs: (Omit<Contributor, 'pieces'> & { samples?: Samples })[]
  options: WriteOptions
  whole?: Draft['whole']
}

/** Loads the inputs. Of a LAS input, only the samples and the points of these pieces are loaded. */
export async function loadBatch(disk: Disk, encoding: Encoding, pieces: Piece[]) {
  const sources: Source[] = []
  const [sampleRows, rows] = [new NumberList(Uint32Array), new NumberList(Uint32Array)]
  let start = 0
  for (const input of encoding.inputs) {
    const { file, header, samples } = input
    const own = pieces.filter((piece) => piece.file === file)
    if (header && samples) {
      const parts = [samples.others, samples.written]
      for (const piece of own as LasPiece[]) {
        for (const run of lasRuns(disk, piece)) parts.push(recordsAt(run.source, run.rows))
      }
      const source = lasSource(fileBytes(disk, input.content), header, joinBytes(parts))
      sources.push(source)
      const [others, written] = parts.map(({ length }) => length / header.pointSize)
      for (let row = others; row < others + written; row++) sampleRows.push(start + row)
      for (let row = others + written; row < source.count; row++) rows.push(start + row)
    } else {
      sources.push(await readWhole(disk, input))
      for (const piece of own) {
        for (const row of pickedRows(disk, piece)) rows.push(start + piece.first + row)
      }
    }
    start += sources[sources.length - 1].count
  }

  /** Encodes a file that holds the samples `copies` times, and then the points of the pieces. */
  return function* (copies: number, warnings: string[] = []): Generator<Uint8Array> {
    const all = new Uint32Array(copies * sampleRows.length + rows.length)
    for (let copy = 0; copy < copies; copy++)
      all.set(sampleRows.toArray(), copy * sampleRows.length)
    all.set(rows.toArray(), copies * sampleRows.length)
    const onWarning = (message: string): void => void warnings.push(message)
    const places = once(() => placesOf(all, totalCount(sources)))
    const draft = {
      ...draftOfRows({ sources, rows: all, places }, onWarning),
      whole: encoding.whole,
    }
    for (const { bytes } of encode(draft, { ...encoding.options, onWarning })) yield bytes
  }
}

export interface EncodeTask {
  /** The file that holds the `Encoding`, and for a batch the `lead`. */
  shared: string
  pieces: Piece[]
  to: string
}

/**
 * Writes the points of the pieces, and returns the writer's warnings. A batch is encoded with the
 * samples in front, so it starts with the same `lead` as every other: the header and the samples.
 * The lead is checked and cut off. Without a lead, the pieces are the whole output.
 */
export async function encodePieces(disk: Disk, { shared, pieces, to }: EncodeTask) {
  const { lead, ...encoding } = disk.load<Encoding & { lead?: Uint8Array }>(shared)
  const encodeBatch = await loadBatch(disk, encoding, pieces)
  const warnings: string[] = []
  let expected = lead ?? new Uint8Array()
  withFileNameSync(encoding.name, () =>
    disk.write(to, (file) => {
      for (const bytes of encodeBatch(lead ? 1 : 0, warnings)) {
        const length = Math.min(bytes.length, expected.length)
        if (Buffer.compare(bytes.subarray(0, length), expected.subarray(0, length)) !== 0) {
          throw new Error('its parts need different column types: raise --memory to write it whole')
        }
        expected = expected.subarray(length)
        file.write(bytes.subarray(length))
      }
    }),
  )
  return warnings
}
