import type { WriteOptions } from '../../../io/cloud.js'
import { draftOfRows, once, totalCount } from '../../../io/draft.js'
import { placesOf } from '../../../io/faces.js'
import { allocateBytes } from '../../../io/formats/bytes/text.js'
import type { Header } from '../../../io/formats/las/header.js'
import { lasSource, recordsOf } from '../../../io/formats/las/read.js'
import {
  colorDepthOf,
  emptySummary,
  mergeSummaries,
  type Summary,
  summarize,
} from '../../../io/formats/las/summary.js'
import { type Bounds, boundsOf } from '../../../io/operations/describe.js'
import type { Source } from '../../../io/source.js'
import { encode } from '../../../io/write.js'
import type { SiftedPiece } from '../read/blocks.js'
import { type LasPiece, lasRuns, type Piece, pickedRows, runsOf } from '../read/blocks.js'
import { fileBytes, readWhole, type WholeFile } from '../read/stored-file.js'
import { blaming, type Disk } from '../scratch/disk.js'

/** What the header of a LAS output must say of the points that each piece gives. */
export function summarizePieces(disk: Disk, pieces: LasPiece[]): Summary[] {
  return pieces.map((piece) => {
    let summary = emptySummary(piece.header)
    for (const { source, rows } of lasRuns(disk, piece)) {
      summary = mergeSummaries(summary, summarize(piece.header, source.records, rows))
    }
    return summary
  })
}

/** The box around the finite points. */
export function boundPieces(disk: Disk, pieces: Piece[]): Bounds | null {
  let bounds: Bounds | null = null
  for (const piece of pieces) {
    for (const { source } of runsOf(disk, piece)) bounds = boundsOf(source.positions, bounds)
  }
  return bounds
}

/** An input, and the points that it gives to an output. */
export interface Giver extends WholeFile {
  header?: Header | undefined
  /** Each one's `kept` is the number that its mask picks. */
  pieces: SiftedPiece[]
}

export interface EncodeTask {
  name: string
  givers: Giver[]
  options: WriteOptions
  /** Whether the LAS files among them need be held only as far as they give points. */
  isSparing: boolean
  to: string
}

/** Makes a whole output in memory, as a job that fits there would. Gives the warnings. */
export async function encodeWhole(disk: Disk, task: EncodeTask): Promise<string[]> {
  const rows = new Uint32Array(task.givers.reduce((sum, giver) => sum + givenBy(giver), 0))
  const sources: Source[] = []
  let place = 0
  let start = 0
  for (const giver of task.givers) {
    const { header, pieces } = giver
    const source = header
      ? loadLas(disk, giver, header, task.isSparing)
      : await readWhole(disk, giver)
    if (header && task.isSparing) {
      for (let row = 0; row < source.count; row++) rows[place++] = start + row
    } else {
      for (const piece of pieces) {
        for (const row of pickedRows(disk, piece)) rows[place++] = start + piece.first + row
      }
    }
    sources.push(source)
    start += source.count
  }

  const warnings: string[] = []
  const onWarning = (message: string): void => void warnings.push(message)
  const places = once(() => placesOf(rows, totalCount(sources)))
  blaming(task.name, () => {
    const draft = draftOfRows({ sources, rows, places }, onWarning)
    disk.write(task.to, (file) => {
      for (const { bytes } of encode(draft, { ...task.options, onWarning })) file.write(bytes)
    })
  })
  return warnings
}

export const givenBy = ({ pieces }: Pick<Giver, 'pieces'>): number =>
  pieces.reduce((sum, { kept }) => sum + kept, 0)

function loadLas(disk: Disk, giver: Giver, header: Header, isSparing: boolean): Source {
  const { pointSize } = header
  const count = isSparing ? givenBy(giver) : header.count
  const bytes = blaming(giver.name, () => allocateBytes(count * pointSize, 'the points'))
  let filled = 0
  let colorDepth = 0
  for (const piece of giver.pieces as LasPiece[]) {
    for (const { source, rows } of lasRuns(
      disk,
      isSparing ? piece : { ...piece, mask: undefined },
    )) {
      const { view } = source.records
      colorDepth = Math.max(colorDepth, colorDepthOf(header, source.records))
      for (const row of rows) {
        for (let at = row * pointSize, end = at + pointSize; at < end; at++) {
          bytes[filled++] = view.getUint8(at)
        }
      }
    }
  }
  const source = lasSource(fileBytes(disk, giver.content), header, recordsOf(header, bytes))
  // That is judged on all of a file's points, not just on those that it gives.
  source.hasByteColors = () => colorDepth === 8
  return source
}
