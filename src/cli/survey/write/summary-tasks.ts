/** Tasks that look at the surviving points before anything is written. */

import { gather } from '../../../core/bulk/gather.js'
import { identity } from '../../../io/formats/bytes/lists.js'
import type { Value } from '../../../io/formats/bytes/scalars.js'
import { joinBytes } from '../../../io/formats/bytes/text.js'
import type { Header } from '../../../io/formats/las/header.js'
import { type LasSource, lasSource } from '../../../io/formats/las/read.js'
import {
  emptySummary,
  mergeSummaries,
  type Summary,
  summarize,
} from '../../../io/formats/las/summary.js'
import { inMemory } from '../../../io/formats/las/vlr.js'
import { type Box, boxAround, joinBoxes } from '../../../io/operations/box.js'
import { otherRows } from '../../../io/row-lists.js'
import { sampleRows } from '../../../io/samples.js'
import { type LasPiece, lasRuns, type Piece, runsOf } from '../read/blocks.js'
import type { Disk } from '../scratch/disk.js'

/** Returns the counts and ranges that a LAS header needs, for the picked points of each piece. */
export function summarizePieces(disk: Disk, pieces: LasPiece[]): Summary[] {
  return pieces.map((piece) => {
    let summary = emptySummary(piece.header)
    for (const { source, rows } of lasRuns(disk, piece)) {
      summary = mergeSummaries(summary, summarize(piece.header, source.records, rows))
    }
    return summary
  })
}

/** Returns the bounding box of the finite points. */
export function boundPieces(disk: Disk, pieces: Piece[]): Box {
  const boxesIn = (piece: Piece): Box[] =>
    Array.from(runsOf(disk, piece), ({ source }) => boxAround(source.positions))
  return joinBoxes(pieces.flatMap(boxesIn))
}

/**
 * The LAS records of sample points (see `io/samples.ts`), taken from the points that are written
 * and from the others. The others matter too: for example, a file's colour depth is judged on all
 * of its points.
 */
export interface Samples {
  written: Uint8Array
  others: Uint8Array
}

export function samplePieces(disk: Disk, task: { pieces: LasPiece[]; noData: Value[] }): Samples[] {
  const { pieces, noData } = task
  return pieces.map((piece) => {
    const runs = Array.from(lasRuns(disk, piece), ({ source, rows }) => ({
      written: recordsAt(source, sampleRows(source, rows, noData)),
      others: recordsAt(source, sampleRows(source, otherRows(rows, source.count), noData)),
    }))
    return mergeSamples(piece.header, runs, noData)
  })
}

/** Takes samples of the samples of several parts of a file, so that their number stays small. */
export function mergeSamples(header: Header, parts: Samples[], noData: Value[]): Samples {
  const merge = (kind: keyof Samples): Uint8Array => {
    const records = joinBytes(parts.map((part) => part[kind]))
    const source = lasSource(inMemory(header.block), header, records)
    return recordsAt(source, sampleRows(source, identity(source.count), noData))
  }
  return { written: merge('written'), others: merge('others') }
}

/** A copy of the records at `rows`. */
export function recordsAt({ records }: LasSource, rows: Uint32Array): Uint8Array {
  const { view, start, end, size } = records
  return gather(new Uint8Array(view.buffer, view.byteOffset + start, end - start), rows, size)
}
