/** Writes a table from values, for a cloud whose own rows cannot be copied. */

import { splitItems, standardAttributes, standardNames } from '../../attributes.js'
import type { Attribute } from '../../cloud.js'
import { COLOR, roundColors } from '../../colors.js'
import { type Draft, joinLabels, type WriteJob } from '../../draft.js'
import { quote } from '../../errors.js'
import { warnOfNoData } from '../../no-data.js'
import { type Attributes, arraysNamed, uniqueNamer } from '../../source.js'
import { each, type Steps } from '../bytes/output.js'
import { type Lane, lanesOf } from '../bytes/scalars.js'
import { formatNumber } from '../bytes/text.js'
import { numberIn } from './cells.js'

interface Column {
  name: string
  cell(place: number): string
}

/** Escapes text so that it stays one cell, and so that no spreadsheet runs it as a formula. */
function asCell(text: string, delimiter: string): string {
  const isFormula = /^\s*[=+\-@]|^[\t\r]/.test(text) && numberIn(text, { delimiter }) === undefined
  const guarded = isFormula ? `'${text}` : text
  // In a space-separated table, a quoted cell cannot span lines.
  const safe = delimiter === ' ' ? guarded.replace(/[\r\n]+/g, ' ') : guarded
  // A spreadsheet may split at any of these, whatever the file's own delimiter.
  const needsQuotes = delimiter === ' ' ? /[",;|\s]|^$/ : /[",;|\t\r\n]|^ | $/
  return needsQuotes.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe
}

function numberColumn(name: string, { array, lane, stride }: Lane): Column {
  return { name, cell: (place) => formatNumber(array[place * stride + lane]) }
}

function labelColumns({ sources, rows }: Draft, delimiter: string, job: WriteJob): Column[] {
  const labels = joinLabels(sources, rows ?? new Uint32Array())
  if (!rows || job.format === 'pts') {
    for (const name of labels.keys()) job.lose(quote(name))
    return []
  }
  return [...labels].map(([name, textOf]) => ({
    name,
    cell: (place) => asCell(textOf(place), delimiter),
  }))
}

/**
 * Chooses the attributes to write. Columns from a table keep their names. Only PTS converts
 * colours.
 */
function attributesFor(draft: Draft, job: WriteJob): Attributes {
  if (job.format === 'pts') return standardAttributes(draft, job, roundColors)
  const isFromTable = draft.sources.at(0)?.kind === 'table'
  return isFromTable ? draft.attributes() : standardNames(draft.attributes())
}

/** PTS has no header, so it holds only an intensity and a colour, in that order. */
function ptsColumns(attributes: Attributes, job: WriteJob): Attributes {
  const intensity = [...attributes.keys()].filter((name) => name.toLowerCase() === 'intensity')
  const held = [...intensity, ...(arraysNamed(attributes, COLOR) ? COLOR : [])]
  for (const name of attributes.keys()) if (!held.includes(name)) job.lose(quote(name))
  return new Map(held.map((name) => [name, attributes.get(name) as Attribute]))
}

export function* composeTable(draft: Draft, job: WriteJob): Steps {
  const { out, format } = job
  const delimiter = format === 'csv' ? ',' : format === 'tsv' ? '\t' : ' '
  const all = splitItems(attributesFor(draft, job))
  const attributes = format === 'pts' ? ptsColumns(all, job) : all
  warnOfNoData(attributes, job)
  const columns = [
    ...lanesOf(draft.positions(), 3).map((lane, axis) => numberColumn('xyz'[axis], lane)),
    ...[...attributes].map(([name, { array }]) => numberColumn(name, lanesOf(array, 1)[0])),
    ...labelColumns(draft, delimiter, job),
  ]

  const unique = uniqueNamer()
  // In a space-separated header, a word in brackets would be read as the previous name's unit.
  const nameOf = ({ name }: Column): string =>
    unique((delimiter === ' ' ? name.trim().replace(/^[([]/, '_$&') : name.trim()) || 'unnamed')
  const header = columns.map((column) => asCell(nameOf(column), delimiter)).join(delimiter)
  if (format === 'pts') out.line(`${draft.whole?.count ?? draft.count}`)
  else if (delimiter !== ' ') out.line(header)
  // Readers of XYZ expect no header, but most skip a comment.
  else if (columns.length > 3) out.line(`# ${header}`)
  yield* each(draft.count, (place) => {
    for (let column = 0; column < columns.length; column++) {
      if (column > 0) out.text(delimiter)
      out.text(columns[column].cell(place))
    }
    out.line()
  })
}
