import { mixColorRanges } from '../../color-range.js'
import { type Draft, sourcesOfKind, type WriteJob } from '../../draft.js'
import type { Attributes } from '../../source.js'
import type { Steps } from '../bytes/output.js'
import {
  copyRecord,
  eachRow,
  eachRowWithGaps,
  endOf,
  type RecordVisitor,
  startOf,
} from '../bytes/records.js'
import { lanesOf } from '../bytes/scalars.js'
import { lineEndOf } from '../bytes/scanner.js'
import { formatNumber } from '../bytes/text.js'
import { Cells } from './cells.js'
import { namedAxes } from './columns.js'
import { composeTable } from './compose.js'
import type { Layout } from './layout.js'
import type { TableSource } from './read.js'

export function* writeTable(draft: Draft, job: WriteJob): Steps {
  const { rows, sources } = draft
  const files = sourcesOfKind<TableSource>(draft, 'table')
  const [first] = files
  const canCopy =
    first !== undefined &&
    files.length === sources.length &&
    haveSameLayout(files) &&
    (job.format === first.format || job.format === 'txt') &&
    (draft.count > 0 || !needsRows(first)) &&
    !mixColorRanges(files, first.names)
  const copyRow: RecordVisitor = (file, row) => copyRecord(job.out, files[file].records, row)
  const writeRow = rows && canCopy && (draft.verbatim ? copyRow : rowPatcher(draft, files, job))
  if (!rows || !writeRow) {
    yield* composeTable(draft, job)
    return
  }

  const { out } = job
  const { bytes, form, layout, countRow } = first
  job.kept.add(first)
  out.useForm(form)
  out.lineEnd = lineEndOf(bytes)
  if (countRow) {
    const line = new Cells(bytes, layout).text(countRow.start, countRow.end)
    out.write(bytes.subarray(0, countRow.start))
    out.text(line.replace(/\d+/, `${rows.length}`))
  }
  out.write(bytes.subarray(countRow?.end ?? 0, layout.start))
  const lists = files.map(({ records }) => records)
  if (!files.some((file) => file.hasScans)) {
    yield* eachRowWithGaps(out, lists, rows, writeRow)
    return
  }
  // Several scans become one, so the rows that count the later ones must go.
  yield* eachRow(lists, rows, (file, row, place) => {
    out.finishLine()
    writeRow(file, row, place)
  })
}

/**
 * Whether the header and titles would be unreadable without at least one row of data below them.
 */
function needsRows({ layout: { names, titles }, countRow }: TableSource): boolean {
  if (names) return !Array.isArray(namedAxes(names))
  return titles.some((row) => !row.isComment && row !== countRow)
}

/** Returns the first layout with a decimal mark. Tables of whole numbers have none, and suit any. */
const leadingLayout = (files: TableSource[]): Layout =>
  (files.find(({ layout }) => layout.decimal) ?? files[0]).layout

/** Whether a row of any of the tables means the same in all the others. */
function haveSameLayout(files: TableSource[]): boolean {
  const columnsOf = ({ layout, names, form }: TableSource): string =>
    JSON.stringify([layout.delimiter, layout.axes, names, form.encoding])
  const { decimal } = leadingLayout(files)
  const { isGrouped = false } = files[0].layout
  const spellsAlike = ({ layout }: TableSource): boolean =>
    !layout.decimal || (layout.decimal === decimal && layout.isGrouped === isGrouped)
  return files.every((file) => columnsOf(file) === columnsOf(files[0]) && spellsAlike(file))
}

/**
 * Returns a function that copies a row and replaces only the cells whose values have changed.
 * Returns undefined if the cloud no longer has the columns of every table.
 */
function rowPatcher(draft: Draft, files: TableSource[], { out }: WriteJob) {
  const { delimiter, decimal = '.', axes } = leadingLayout(files)
  const positions = draft.positions()
  const attributes = draft.attributes()
  const hasSameAttributes = (originals: Attributes): boolean =>
    attributes.size === originals.size &&
    [...originals.keys()].every((name) => attributes.get(name)?.itemSize === 1)
  const hasSameColumns =
    files.every((file) => hasSameAttributes(file.attributes())) &&
    (axes.length === 3 || positions.every((value, i) => i % 3 < 2 || value === 0))
  if (!hasSameColumns || delimiter === decimal) return undefined

  const lanes = files[0].names.map((name, column) => {
    const array = attributes.get(name)?.array
    return array ? lanesOf(array, 1)[0] : lanesOf(positions, 3)[axes.indexOf(column)]
  })
  const readers = files.map(({ bytes, layout }) => new Cells(bytes, layout))
  return (file: number, row: number, place: number): void => {
    const { records } = files[file]
    const reader = readers[file]
    let copied = startOf(records, row)
    let cells = 0
    reader.at = copied
    reader.readRow()
    lanes.forEach((found, column) => {
      const value = found?.array[place * found.stride + found.lane]
      if (!found || Object.is(value, reader.numberOf(column) ?? Number.NaN)) return
      // A short row is padded with delimiters until it reaches the column.
      const last = Math.min(column, reader.slots - 1)
      out.copy(records.view, copied, column > last ? reader.ends[last] : reader.starts[column])
      for (cells = Math.max(cells, last); cells < column; cells++) out.text(delimiter)
      out.text(formatNumber(value).replace('.', decimal))
      copied = reader.ends[last]
    })
    out.copy(records.view, copied, endOf(records, row))
  }
}
