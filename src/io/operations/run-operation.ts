/** Runs an operation in memory, and makes drafts for the writers from its outcome. */

import { distinctFaces } from '../../core/bulk/faces.js'
import { gather } from '../../core/bulk/gather.js'
import type { Faces } from '../cloud.js'
import { type Draft, draftOfRows, joinAttributes, once, totalCount } from '../draft.js'
import { counted, type Warn } from '../errors.js'
import { faceCount, followPlaces, joinFaces, moveFaces, pickFaces, placesOf } from '../faces.js'
import { identity } from '../formats/bytes/lists.js'
import { countBelow, firstRowsOf, otherRows, rowsBetween } from '../row-lists.js'
import type { Source } from '../source.js'
import { keysOf } from './match/keys.js'
import { ProbeSearch, probesIn } from './match/near-misses.js'
import {
  comparedSurvivors,
  dedupeSurvivors,
  type Survivors,
  unionSurvivors,
} from './match/survivors.js'
import type { Comparison } from './plan/comparison.js'
import type { Operation } from './plan/options.js'

/** The points that were kept and, for meshes, the faces that remain. */
export interface Outcome extends Survivors, Pick<Draft, 'faces' | 'faceRows'> {}

export function operate(
  operation: Exclude<Operation, 'info'>,
  operands: Source[][],
  comparison: Comparison,
  warn: Warn,
): Outcome {
  warnOfNearMisses(operands.flat(), comparison, warn)
  const survivors =
    operation === 'dedupe'
      ? dedupeSurvivors(operands[0], comparison)
      : operation === 'union'
        ? unionSurvivors(operands, comparison)
        : comparedSurvivors(operation, operands, comparison)
  const faces = joinFaces(survivors.sources)
  if (!faces) return survivors

  let welded: { faces: Faces; faceRows: Uint32Array } = moveFaces(faces, survivors.places(), true)
  if (comparison.dropsRepeatedFaces) {
    const distinct = distinctFaces(welded.faces.indices, welded.faces.offsets)
    welded = {
      faces: pickFaces(welded.faces, distinct),
      faceRows: gather(welded.faceRows, distinct),
    }
  }
  const differing = countAttributeConflicts(withoutUnusedFiles(survivors))
  if (differing > 0) {
    const vertices = counted(differing, 'welded vertex', 'welded vertices')
    warn(`${vertices} had attributes that differ from those of the vertex that was kept`)
  }
  return { ...survivors, ...welded }
}

function warnOfNearMisses(sources: Source[], comparison: Comparison, warn: Warn): void {
  const plan = comparison.nearMisses
  if (!plan) return
  const keys = sources.map((source) => keysOf(source, comparison))
  const probes = keys.flatMap((run, file) => probesIn(plan, plan.files[file].firstRow, run))
  const search = new ProbeSearch(plan, probes)
  for (const [file, run] of keys.entries()) search.scan(file, run)
  const warning = search.warning()
  if (warning) warn(warning)
}

/**
 * Whether a file takes part in a merged output. A later file that adds no points or faces is left
 * out, so that it cannot change the output's attributes or layout.
 */
export function contributes(file: number, pointsGiven: number, hasFaces: boolean): boolean {
  return file === 0 || pointsGiven > 0 || hasFaces
}

/** Drops the files that do not contribute, and renumbers the rows to match. */
function withoutUnusedFiles(survivors: Survivors): Survivors {
  const firstRows = firstRowsOf(survivors.sources)
  const files = survivors.sources
    .map((source, file) => {
      const [start, end] = [firstRows[file], firstRows[file + 1]]
      return { source, start, end, rows: rowsBetween(survivors.rows, start, end) }
    })
    .filter(({ source, rows }, file) => contributes(file, rows.length, source.faces !== undefined))
  if (files.length === survivors.sources.length) return survivors

  const sources = files.map(({ source }) => source)
  const newStarts = firstRowsOf(sources)
  const rows = new Uint32Array(survivors.rows.length)
  let place = 0
  files.forEach((file, i) => {
    for (const row of file.rows) rows[place++] = row - file.start + newStarts[i]
  })
  const places = once(() => {
    const places = new Int32Array(totalCount(sources))
    for (const [i, { start, end }] of files.entries()) {
      places.set(survivors.places().subarray(start, end), newStarts[i])
    }
    return places
  })
  return { sources, rows, places }
}

/** Counts the points that were merged into a kept point with different attributes. */
function countAttributeConflicts({ sources, rows, places: placesOfRows }: Survivors): number {
  if (rows.length === totalCount(sources)) return 0
  const places = placesOfRows()
  const differs = new Uint8Array(places.length)
  for (const { array, itemSize } of joinAttributes(sources, () => {}).values()) {
    for (let point = 0; point < places.length; point++) {
      const kept = places[point] < 0 ? point : rows[places[point]]
      for (let item = 0; item < itemSize && kept !== point; item++) {
        const own = array[point * itemSize + item]
        const other = array[kept * itemSize + item]
        if (own !== other && !Object.is(own, other)) differs[point] = 1
      }
    }
  }
  return differs.reduce((sum, flag) => sum + flag, 0)
}

/** A draft of all the kept points, as one cloud. */
export function keptDraft(outcome: Outcome, warn: Warn): Draft {
  const { faces, faceRows } = outcome
  return draftOfRows({ ...withoutUnusedFiles(outcome), faces, faceRows }, warn)
}

/** A draft of the removed points, without faces. */
export function removedDraft({ sources, rows: kept }: Outcome, warn: Warn): Draft {
  const count = totalCount(sources)
  const rows = otherRows(kept, count)
  const places = once(() => placesOf(rows, count))
  return draftOfRows(withoutUnusedFiles({ sources, rows, places }), warn)
}

/**
 * A draft of one file's kept points. A mesh also keeps any vertex that its faces need, even if that
 * vertex was merged into another file's.
 */
export function fileDraft(outcome: Outcome, file: number, warn: Warn): Draft {
  const source = outcome.sources[file]
  const before = outcome.sources.slice(0, file)
  const start = totalCount(before)
  const end = start + source.count
  const own = rowsBetween(outcome.rows, start, end).map((row) => row - start)
  const merged = once(() => outcome.places().subarray(start, end))
  /** Maps each index in the merged cloud to its index in `rows`, or to -1. */
  const placesHere = (rows: Uint32Array): Int32Array =>
    placesOf(new Uint32Array(gather(merged(), rows)), outcome.rows.length)
  const pointsAt = (rows: Uint32Array) => ({
    sources: [source],
    rows,
    places: once(() => followPlaces(merged(), placesHere(rows))),
  })
  if (!source.faces || !outcome.faces || !outcome.faceRows) return draftOfRows(pointsAt(own), warn)

  const firstFace = before.reduce((sum, { faces }) => sum + faceCount(faces), 0)
  const from = countBelow(outcome.faceRows, firstFace)
  const to = countBelow(outcome.faceRows, firstFace + faceCount(source.faces))
  const faces = pickFaces(
    outcome.faces,
    identity(to - from).map((face) => from + face),
  )
  const rows = withFaceVertices(faces.indices, own, merged(), outcome.rows.length)
  if (rows.length > own.length) {
    const vertices = counted(rows.length - own.length, 'vertex', 'vertices')
    warn(`holds ${vertices} that another file has too, since its faces need them`)
  }
  const placeHere = placesHere(rows)
  const draft = {
    ...pointsAt(rows),
    faces: { ...faces, indices: faces.indices.map((place) => placeHere[place]) },
    faceRows: outcome.faceRows.subarray(from, to).map((face) => face - firstFace),
  }
  return draftOfRows(draft, warn)
}

/**
 * Adds to `own` the rows that the faces need. `needed` has indices in the merged cloud, and
 * `merged` maps each row of this file to such an index. If several rows would do, the first is
 * added.
 */
function withFaceVertices(
  needed: Uint32Array,
  own: Uint32Array,
  merged: Int32Array,
  count: number,
) {
  const isMissing = new Uint8Array(count)
  for (const place of needed) isMissing[place] = 1
  for (const row of own) isMissing[merged[row]] = 0
  const rows = new Uint32Array(merged.length)
  rows.set(own)
  let length = own.length
  merged.forEach((place, row) => {
    if (place < 0 || !isMissing[place]) return
    isMissing[place] = 0
    rows[length++] = row
  })
  return rows.subarray(0, length).sort()
}
