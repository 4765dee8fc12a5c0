import { errorAtByte } from '../../errors.js'
import { type Files, fileFinder, firstRowsOf } from '../../row-lists.js'
import { each, type Output, type Steps } from './output.js'
import { getScalar, type Lane, type Scalar, scalars } from './scalars.js'
import { viewOf } from './text.js'

/** The location of a sequence of records in a file. */
export interface Records {
  view: DataView
  count: number
  start: number
  end: number
  /** The size of every record, unless there are `spans`. */
  size: number
  /** The start and the end of each record. A line's span includes its line end. */
  spans?: Uint32Array
}

/**
 * Throws if the file is too short for `count` records. Call it before allocating for that count.
 */
export function checkRoom(count: number, leastSize: number, start: number, end: number): void {
  const needed = count * leastSize
  if (needed <= end - start) return
  const promise = `the header promises ${count} records, which take ${needed} bytes or more`
  throw errorAtByte(end, `the data ends early: ${promise}, and there are ${end - start}`)
}

export function fixedRecords(bytes: Uint8Array, start: number, count: number, size: number) {
  checkRoom(count, size, start, bytes.length)
  const records: Records = { view: viewOf(bytes), count, start, end: start + count * size, size }
  return records
}

export function spannedRecords(bytes: Uint8Array, spans: Uint32Array, start: number, end: number) {
  const count = spans.length / 2
  const records: Records = { view: viewOf(bytes), count, start, end, size: 0, spans }
  return records
}

export function startOf({ start, size, spans }: Records, row: number): number {
  return spans ? spans[2 * row] : start + row * size
}

export function endOf({ start, size, spans }: Records, row: number): number {
  return spans ? spans[2 * row + 1] : start + (row + 1) * size
}

/** Decodes the value at `offset` in every record of a fixed size. */
export function readLane(
  { view, count, start, size }: Records,
  offset: number,
  type: Scalar,
  { array, lane, stride }: Lane,
  littleEndian = true,
): void {
  const end = count * stride
  let at = start + offset
  // Most binary coordinates are float32. A separate loop for them stays monomorphic, and so fast.
  if (type === scalars.float32 && array instanceof Float32Array) {
    for (let i = lane; i < end; i += stride, at += size) {
      array[i] = view.getFloat32(at, littleEndian)
    }
    return
  }
  const asNumber = type.isBig && array instanceof Float64Array
  for (let i = lane; i < end; i += stride, at += size) {
    const value = getScalar(view, at, type, littleEndian)
    array[i] = asNumber ? Number(value) : value
  }
}

/**
 * Called for each record with its file's number, its row in that file, and its place in the output.
 */
export type RecordVisitor = (file: number, row: number, place: number) => void

/** Visits the record of each of `rows`, which are numbered through all the files in turn. */
export function eachRow(files: Files, rows: Uint32Array, visit: RecordVisitor): Steps {
  const firstRows = firstRowsOf(files)
  const fileOf = fileFinder(firstRows)
  return each(rows.length, (place) => {
    const file = fileOf(rows[place])
    visit(file, rows[place] - firstRows[file], place)
  })
}

export function copyRecord(out: Output, records: Records, row: number): void {
  out.copy(records.view, startOf(records, row), endOf(records, row))
}

export function copyRecords(out: Output, files: Records[], rows: Uint32Array, isText = false) {
  return eachRow(files, rows, (file, row) => {
    if (isText) out.finishLine()
    copyRecord(out, files[file], row)
  })
}

/**
 * Visits `rows` of text, and copies what lies between the records: comments, blank lines, the names
 * of solids. Each such gap is written once, in file order, whichever records around it survive.
 */
export function* eachRowWithGaps(
  out: Output,
  files: Records[],
  rows: Uint32Array,
  visit: RecordVisitor,
): Steps {
  let file = 0
  let gap = 0
  const copyGapsTo = (lastFile: number, lastGap: number): void => {
    while (file < lastFile || (file === lastFile && gap <= lastGap)) {
      const records = files[file]
      const start = gap === 0 ? records.start : endOf(records, gap - 1)
      const end = gap === records.count ? records.end : startOf(records, gap)
      if (end > start) {
        out.finishLine()
        out.copy(records.view, start, end)
      }
      if (gap++ === records.count) {
        file++
        gap = 0
      }
    }
  }
  yield* eachRow(files, rows, (rowFile, row, place) => {
    copyGapsTo(rowFile, row)
    out.finishLine()
    visit(rowFile, row, place)
  })
  copyGapsTo(files.length, -1)
}
