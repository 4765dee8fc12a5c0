import { mixColorRanges } from '../../color-range.js'
import { type Draft, sourcesOfKind, type WriteJob } from '../../draft.js'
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
import type { TableSource } from './read.js'

export function* writeTable(draft: Draft, job: WriteJob): Steps {
  const { rows, sources } = draft
  const files = sourcesOfKind<TableSource>(draft, 'table')
  const [first] = files
  const canCopy =
    first !== undefined &&
    files.length === sources.length &&
    files.every((file) => sameLayout(first, file)) &&
    (job.format === first.format || job.format === 'txt') &&
    (draft.count > 0 || !needsRows(first)) &&
    !mixColorRanges(files, first.names)
  const writeRow =
    rows && canCopy && (draft.verbatim ? rowCopier(files, job) : rowPatcher(draft, first, job))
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

/** Whether a row of one table means the same in the other. */
function sameLayout(a: TableSource, b: TableSource): boolean {
  const columnsOf = ({ layout, names, form }: TableSource): string =>
    JSON.stringify([layout.delimiter, layout.axes, names, form.encoding])
  const [own, other] = [a.layout, b.layout]
  const spellsAlike = own.decimal === other.decimal && own.isGrouped === other.isGrouped
  const hasOnlyIntegers = !other.decimal || (!own.decimal && !other.isGrouped)
  return columnsOf(a) === columnsOf(b) && (spellsAlike || hasOnlyIntegers)
}

function rowCopier(files: TableSource[], { out }: WriteJob): RecordVisitor {
  return (file, row) => copyRecord(out, files[file].records, row)
}

/**
 * Returns a function that copies a row and replaces only the cells whose values have changed.
 * Returns undefined if the cloud no longer has the table's columns.
 */
function rowPatcher(draft: Draft, file: TableSource, { out }: WriteJob): RecordVisitor | undefined {
  const { bytes, layout, records, names } = file
  const positions = draft.positions()
  const attributes = draft.attributes()
  const originals = file.attributes()
  const hasSameColumns =
    attributes.size === originals.size &&
    [...originals.keys()].every((name) => attributes.get(name)?.itemSize === 1) &&
    (layout.axes.length === 3 || positions.every((value, i) => i % 3 < 2 || value === 0))
  if (!hasSameColumns || (layout.delimiter === ',' && layout.decimal === ',')) return undefined

  const lanes = names.map((name, column) => {
    const array = attributes.get(name)?.array
    return array ? lanesOf(array, 1)[0] : lanesOf(positions, 3)[layout.axes.indexOf(column)]
  })
  const reader = new Cells(bytes, layout)
  return (_, row, place) => {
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
      for (cells = Math.max(cells, last); cells < column; cells++) out.text(layout.delimiter)
      out.text(formatNumber(value).replace('.', layout.decimal ?? '.'))
      copied = reader.ends[last]
    })
    out.copy(records.view, copied, endOf(records, row))
  }
}
