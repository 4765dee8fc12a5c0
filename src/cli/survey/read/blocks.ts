/**
 * Cuts the inputs into pieces and blocks, and reads them. A piece is consecutive points of one
 * file. A block is consecutive pieces that one task handles.
 */

import { deserialize } from 'node:v8'
import type { Header } from '../../../io/formats/las/header.js'
import { type LasSource, lasSource } from '../../../io/formats/las/read.js'
import type { Source } from '../../../io/source.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import { fileBytes, readStored, type StoredFile } from './stored-file.js'

interface Points {
  /** The input's number among all the job's inputs. */
  file: number
  /** The number of the first point in that file. */
  first: number
  count: number
  /** The file that holds the points, from byte `start` on: the input itself, or a scratch file. */
  stored: StoredFile
  start: number
  /** If set, tasks see only the points that the mask picks. */
  mask?: Mask
}

/** A file with one byte for each point: 1 if the point is kept, and 0 if it is removed. */
export interface Mask {
  path: string
  /** The offset in that file of the byte for the input's point 0. It may be negative. */
  origin: number
  picks: 0 | 1
}

/** Point records, from a LAS file or decoded from a LAZ file. */
export interface LasPiece extends Points {
  header: Header
}

/** A serialised `Extract`, from a file of any other format. */
export interface ExtractPiece extends Points {
  size: number
}

export type Piece = LasPiece | ExtractPiece

/** A piece whose mask picks its survivors. */
export type MaskedPiece = Piece & Required<Pick<Piece, 'mask'>> & { kept: number }

/** The part of a `Source` that a job's keys and priorities are made from. */
export interface Extract {
  positions: Source['positions']
  attributes: ReturnType<Source['attributes']>
}

/** Consecutive points of one operand. */
export interface Block {
  number: number
  /** The position of its first point among all the points of the job. */
  start: number
  count: number
  pieces: Piece[]
}

export const pointsIn = (runs: { count: number }[]): number =>
  runs.reduce((sum, { count }) => sum + count, 0)

export const keptIn = (pieces: MaskedPiece[]): number =>
  pieces.reduce((sum, { kept }) => sum + kept, 0)

/** Groups consecutive items. A group has at most `limit` points, unless one item alone has more. */
export function groupByCount<T extends { count: number }>(runs: T[], limit: number): T[][] {
  const groups: T[][] = []
  let filled = Infinity
  for (const run of runs) {
    if (filled + run.count > limit) {
      groups.push([])
      filled = 0
    }
    groups[groups.length - 1].push(run)
    filled += run.count
  }
  return groups
}

/** Splits a LAS piece into equal pieces of at most `limit` points. An extract cannot be split. */
export function splitPiece<P extends Piece>(piece: P, limit: number): P[] {
  if (!('header' in piece)) return [piece]
  const step = Math.ceil(piece.count / Math.ceil(piece.count / limit))
  const pieces: P[] = []
  for (let row = 0; row < piece.count; row += step) {
    const start = piece.start + row * piece.header.pointSize
    pieces.push({
      ...piece,
      first: piece.first + row,
      count: Math.min(step, piece.count - row),
      start,
    })
  }
  return pieces
}

/**
 * Cuts each operand into blocks. Blocks and points are numbered on from one operand to the next.
 */
export function blocksOf(operands: Piece[][], limit: number): Block[][] {
  let number = 0
  let start = 0
  return operands.map((whole) => {
    const small = whole.flatMap((piece) => splitPiece(piece, limit))
    return groupByCount(small, limit).map((pieces) => {
      const block = { number: number++, start, count: pointsIn(pieces), pieces }
      start += block.count
      return block
    })
  })
}

/** Records are read in runs of about this many bytes, so that a run fits the processor's cache. */
const RUN_BYTES = 1 << 19

/** Consecutive points of a piece, and the rows among them that its mask picks. */
interface Run<S> {
  source: S
  rows: Uint32Array
}

/** Returns the rows of a piece that its mask picks. The array is valid until the next call. */
export function pickedRows(disk: Disk, { first, count, mask }: Piece): Uint32Array {
  const rows = borrow('picked', Uint32Array, count)
  if (!mask) {
    for (let row = 0; row < count; row++) rows[row] = row
    return rows
  }
  const bytes = borrow('mask', Uint8Array, count)
  disk.read(mask.path, (file) => file.fill(bytes, mask.origin + first))
  let length = 0
  for (let row = 0; row < count; row++) {
    rows[length] = row
    length += +(bytes[row] === mask.picks)
  }
  return rows.subarray(0, length)
}

/** Reads a LAS piece in runs. Each run is valid until the next one is read. */
export function* lasRuns(disk: Disk, piece: LasPiece): Generator<Run<LasSource>> {
  const { header, stored } = piece
  for (const run of splitPiece(piece, Math.ceil(RUN_BYTES / header.pointSize))) {
    const bytes = borrow('records', Uint8Array, run.count * header.pointSize)
    readStored(disk, stored, (file) => file.fill(bytes, run.start))
    const source = lasSource(fileBytes(disk, stored), header, bytes)
    yield { source, rows: pickedRows(disk, run) }
  }
}

export function runsOf(disk: Disk, piece: Piece): Iterable<Run<Source>> {
  if ('header' in piece) return lasRuns(disk, piece)
  const { stored, size, start, count } = piece
  const bytes = readStored(disk, stored, (file) => file.fill(new Uint8Array(size), start))
  const { positions, attributes }: Extract = deserialize(bytes)
  const source: Source = {
    kind: 'values',
    format: 'ply',
    count,
    positions,
    attributes: () => attributes,
    attributeNames: () => [...attributes.keys()],
    extras: [],
  }
  return [{ source, rows: pickedRows(disk, piece) }]
}
