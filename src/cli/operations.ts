/** What the commands compute. Each gives a report, and those that keep points a draft to write. */

import { dedupeIndices } from '../bulk/dedupe.js'
import { gather } from '../bulk/gather.js'
import { match } from '../bulk/match.js'
import { difference, intersection, union } from '../bulk/set-operations.js'
import { type Draft, draftOfRows, joinPositions, totalCount } from '../io/draft.js'
import { counted } from '../io/errors.js'
import { faceCount, placesOf } from '../io/faces.js'
import type { Source } from '../io/source.js'
import { boundsOf, countDiffering, countEdges, countNonFinite, finiteAmong } from './survey.js'

export interface Matching {
  tolerance?: number
  voxel?: number
}

export interface Outcome {
  report: Record<string, unknown>
  /** The report for people. */
  text: string
  draft?: Draft
}

type Warn = (message: string) => void

export const setOperations = { intersect: intersection, subtract: difference, union }

const LABELS: Record<string, string> = {
  nonFinite: 'not finite',
  boundaryEdges: 'boundary edges',
  nonManifoldEdges: 'non-manifold edges',
}

const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',')

export function dedupeFile(
  source: Source,
  matching: Matching,
  dropsNonFinite: boolean,
  warn: Warn,
): Outcome {
  const { positions, count, faces } = source
  const { index, inverse } = dedupeIndices(positions, matching)
  const nonFinite = countNonFinite(source)
  const rows = dropsNonFinite ? finiteAmong(positions, index) : index
  const draft = weldedDraft([source], rows, warn, () => {
    const places = placesOf(rows, count)
    // A point's representative never comes after it, and has its own place already.
    for (let point = 0; point < count; point++) places[point] = places[index[inverse[point]]]
    return places
  })

  const report = { read: count, kept: rows.length, removed: count - rows.length, nonFinite }
  const droppedFaces = faceCount(faces) - faceCount(draft.faces)
  const parts = [
    `read ${grouped(count)}, kept ${grouped(report.kept)}, removed ${grouped(report.removed)}`,
    ...(nonFinite > 0 ? [`${grouped(nonFinite)} not finite`] : []),
    ...(faces ? [`dropped ${grouped(droppedFaces)} of ${grouped(faceCount(faces))} faces`] : []),
  ]
  return { report: faces ? { ...report, droppedFaces } : report, text: parts.join('; '), draft }
}

export function combineFiles(
  operation: keyof typeof setOperations,
  [a, b]: Source[],
  matching: Matching,
  warn: Warn,
): Outcome {
  const { index: rows } = setOperations[operation](a.positions, b.positions, matching)
  const usesB = operation === 'union' && (b.faces || (rows.at(-1) ?? 0) >= a.count)
  const sources = usesB ? [a, b] : [a]
  const draft = weldedDraft(sources, rows, warn, () => standIns(sources, rows, matching))
  const report = { readA: a.count, readB: b.count, kept: rows.length }
  const faces = draft.faces ? ` with ${grouped(faceCount(draft.faces))} faces` : ''
  const text = `read ${grouped(a.count)} and ${grouped(b.count)}, kept ${grouped(rows.length)}${faces}`
  return { report, text, draft }
}

/**
 * For each point, the place of the kept one that stands for it, or -1. That is an equal point, or
 * for a point of the second file its match in the first. So a face outlives a repeated vertex.
 */
function standIns(sources: Source[], rows: Uint32Array, matching: Matching): Int32Array {
  const all = joinPositions(sources)
  const kept = gather(all, rows, 3)
  const places = match(all, kept)
  if (sources.length === 1 || !places.includes(-1)) return places
  const keptOfFirst = rows.findLastIndex((row) => row < sources[0].count) + 1
  const matches = match(all, kept.subarray(0, 3 * keptOfFirst), matching)
  return places.map((place, point) => (place < 0 ? matches[point] : place))
}

function weldedDraft(sources: Source[], rows: Uint32Array, warn: Warn, places: () => Int32Array) {
  const draft = draftOfRows(sources, rows, warn, places)
  const hasWelds = draft.faces && rows.length < totalCount(sources)
  const differing = hasWelds ? countDiffering(sources, rows, draft.places()) : 0
  if (differing > 0) {
    const vertices = counted(differing, 'welded vertex', 'welded vertices')
    warn(`${vertices} had attributes that differ from those of the vertex that was kept`)
  }
  return draft
}

export function describeFile(source: Source): Outcome {
  const { format, positions, count, faces } = source
  const { index, inverse } = dedupeIndices(positions)
  const finite = finiteAmong(positions, index)
  const bounds = boundsOf(positions, finite)
  const points = { points: count, nonFinite: countNonFinite(source), distinct: finite.length }
  const mesh = faces && { faces: faceCount(faces), ...countEdges(faces, inverse) }

  const counts = (group: Record<string, number> = {}): string[][] =>
    Object.entries(group).map(([key, value]) => [LABELS[key] ?? key, grouped(value)])
  const corners = Object.entries(bounds ?? {}).map(([key, corner]) => [key, corner.join(' ')])
  const lines = [['format', format], ...counts(points), ...corners, ...counts(mesh)]
  const width = Math.max(...lines.map(([label]) => label.length)) + 2
  const text = lines.map(([label, value]) => label.padEnd(width) + value).join('\n')
  return { report: { format, ...points, bounds, ...mesh }, text }
}
