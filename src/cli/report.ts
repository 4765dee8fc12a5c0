/** Builds the report of a finished job, both as JSON and as text. */

import { isEmptyBox } from '../io/operations/box.js'
import type { Description } from '../io/operations/describe.js'
import type { Job, JobCounts } from './job/job.js'
import { oneLine } from './terminal.js'

export interface Report {
  json: Record<string, unknown>
  text: string
}

const LABELS: Record<string, string> = {
  nonFinite: 'not finite',
  boundaryEdges: 'boundary edges',
  nonManifoldEdges: 'non-manifold edges',
}

/**
 * The settings that `info` shows. If the files disagree on one, the text lists the first few values
 * and the JSON leaves it out.
 */
const SETTINGS = ['columns', 'scale', 'offset', 'crs'] as const
const MAX_SHOWN = 3

const withCommas = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',')

const total = (files: JobCounts['files'], key: 'read' | 'kept'): number =>
  files.reduce((sum, file) => sum + file[key], 0)

export function reportOf(job: Job, tally: JobCounts, listsFiles: boolean): Report {
  const { json, text } = tally.info
    ? infoReport(tally, tally.info)
    : job.command === 'dedupe'
      ? dedupeReport(tally)
      : setReport(job, tally)
  const files = job.operands.flat().map(({ path }, file) => ({ path, ...tally.files[file] }))
  return { json: listsFiles ? { ...json, files } : json, text }
}

function dedupeReport({ files, nonFinite = 0, faces }: JobCounts): Report {
  const [read, kept] = [total(files, 'read'), total(files, 'kept')]
  const from = files.length > 1 ? ` from ${withCommas(files.length)} files` : ''
  const parts = [
    `read ${withCommas(read)}${from}, kept ${withCommas(kept)}, removed ${withCommas(read - kept)}`,
  ]
  if (nonFinite > 0) parts.push(`${withCommas(nonFinite)} not finite`)
  if (faces)
    parts.push(`dropped ${withCommas(faces.read - faces.kept)} of ${withCommas(faces.read)} faces`)
  const droppedFaces = faces && faces.read - faces.kept
  const json = { read, kept, removed: read - kept, nonFinite, droppedFaces }
  return { json, text: parts.join('; ') }
}

function setReport({ operands }: Job, { files, faces }: JobCounts): Report {
  const readA = total(files.slice(0, operands[0].length), 'read')
  const readB = total(files, 'read') - readA
  const kept = total(files, 'kept')
  const withFaces = faces ? ` with ${withCommas(faces.kept)} faces` : ''
  const text = `read ${withCommas(readA)} and ${withCommas(readB)}, kept ${withCommas(kept)}${withFaces}`
  return { json: { readA, readB, kept }, text }
}

function infoReport(tally: JobCounts, info: NonNullable<JobCounts['info']>): Report {
  const { files, edges } = info
  const bounds = isEmptyBox(info.bounds) ? null : info.bounds
  const points = {
    points: total(tally.files, 'read'),
    nonFinite: tally.nonFinite ?? 0,
    distinct: total(tally.files, 'kept'),
  }
  const mesh = tally.faces && { faces: tally.faces.read, ...edges }
  const attributes = [...new Set(files.flatMap((file) => file.attributes))]
  const settings = SETTINGS.map((key) => ({ key, values: valuesOf(files, key) }))

  const counts = (group: Record<string, number> = {}): string[][] =>
    Object.entries(group).map(([key, value]) => [key, withCommas(value)])
  const lines = [
    ['format', valuesOf(files, 'format').join(', ')],
    ...counts(files.length > 1 ? { files: files.length, ...points } : points),
    ...Object.entries(bounds ?? {}).map(([key, corner]) => [key, corner.join(' ')]),
    ...counts(mesh),
    ['attributes', attributes.join(', ')],
    ...settings.map(({ key, values }) => [key, formatSetting(key, values)]),
  ].flatMap(([key, value]) => (value ? [[LABELS[key] ?? key, oneLine(value)]] : []))
  const width = Math.max(...lines.map(([label]) => label.length)) + 2
  const text = lines.map(([label, value]) => label.padEnd(width) + value).join('\n')

  const agreed = settings.flatMap(({ key, values }) =>
    values.length === 1 ? [[key, values[0]]] : [],
  )
  const json = { format: files[0].format, ...points, bounds, ...mesh, attributes }
  return { json: { ...json, ...Object.fromEntries(agreed) }, text }
}

/** Returns the distinct values of one setting, ignoring the files that lack it. */
function valuesOf<K extends keyof Description>(files: Description[], key: K) {
  const values = files.map((file) => file[key]).filter((value) => value !== undefined)
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()]
}

function formatSetting(key: (typeof SETTINGS)[number], values: unknown[]): string {
  const shown = values.slice(0, MAX_SHOWN)
  const texts = shown.map((value) => [value].flat().join(key === 'columns' ? ', ' : ' '))
  if (values.length > shown.length)
    texts.push(`and ${withCommas(values.length - shown.length)} more`)
  return texts.join('; ')
}
