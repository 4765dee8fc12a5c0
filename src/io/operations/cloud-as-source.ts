/**
 * Converts a user's cloud to a `Source`, so that operations treat it like a file, and converts the
 * result back to a cloud that remembers its files.
 */

import { checkCloud } from '../checks.js'
import type { Cloud, CloudLike } from '../cloud.js'
import { withColorRanges } from '../color-range.js'
import { type Draft, joinLabels, once, totalCount } from '../draft.js'
import { faceCount, totalFaces } from '../faces.js'
import {
  inFileOrder,
  type Origin,
  originAfter,
  originOf,
  placesIn,
  tracedCloud,
  wholeOf,
} from '../origin.js'
import type { Source } from '../source.js'

/** A cloud's current values, with metadata from its files. The arrays are shared, not copied. */
export interface Operand extends Source {
  /** The name of the cloud's file if it has one, or else that of the argument. */
  name: string
  origin?: Origin
}

export function operandOf(cloud: CloudLike, name: string): Operand {
  const { count, positions, attributes, faces } = checkCloud(cloud, name)
  const origin = originOf(cloud, count, faces)
  const { sources = [], rows } = origin ?? {}
  const only = sources.length === 1 ? sources[0] : undefined
  const ordered = inFileOrder(attributes, only?.attributeNames() ?? [])
  const ranged = once(() => withColorRanges(ordered, sources))
  return {
    kind: sources.at(0)?.kind ?? 'values',
    format: cloud.format ?? 'ply',
    name: only?.name ?? name,
    count,
    positions,
    faces,
    attributes: () => new Map(ranged()),
    attributeNames: () => [...ordered.keys()],
    isText: sources.length > 0 && sources.every(({ isText, isFloat32 }) => isText || isFloat32),
    scale: only?.scale,
    offset: only?.offset,
    crs: sources.find(({ crs }) => crs)?.crs,
    inDegrees: sources.some(({ inDegrees }) => inDegrees),
    adopt: sources.find(({ adopt }) => adopt)?.adopt,
    labels: rows && (() => joinLabels(sources, rows)),
    extras: [],
    origin,
  }
}

/** Makes a cloud from a draft whose sources are all `Operand`s. */
export function cloudOfDraft(draft: Draft): Cloud {
  const { count, faces, rows, faceRows } = draft
  const operands = draft.sources as Operand[]
  const from = operands.length > 1 ? joinOrigins(operands) : operands[0].origin
  const origin = from && originAfter(from, { rows, places: draft.places(), faces, faceRows })
  const values = { count, positions: draft.positions(), attributes: draft.attributes(), faces }
  return tracedCloud(values, operands[0].format, origin)
}

/**
 * Concatenates the origins of the operands. A cloud that was built by hand counts as a file of its
 * own. It has no records that a writer could copy, so a later change to its arrays does no harm.
 */
function joinOrigins(operands: Operand[]): Origin | undefined {
  if (operands.every(({ origin }) => !origin)) return undefined
  const origins = operands.map((operand) => operand.origin ?? wholeOf(operand))
  const sources = origins.flatMap((origin) => origin.sources)
  if (origins.some(({ rows }) => !rows)) return { sources }

  const rows = new Uint32Array(totalCount(operands))
  const places = new Int32Array(totalCount(sources))
  const faceRows = new Uint32Array(totalFaces(operands))
  const before = { points: 0, rows: 0, faces: 0, faceRows: 0 }
  origins.forEach((origin, i) => {
    const shiftedPlaces = placesIn(origin).map((place) => (place < 0 ? -1 : before.points + place))
    places.set(shiftedPlaces, before.rows)
    rows.set(origin.rows?.map((row) => before.rows + row) ?? [], before.points)
    faceRows.set(origin.faceRows?.map((face) => before.faceRows + face) ?? [], before.faces)
    before.points += operands[i].count
    before.rows += totalCount(origin.sources)
    before.faces += faceCount(operands[i].faces)
    before.faceRows += totalFaces(origin.sources)
  })
  const hasOwnFaces = origins.every((origin, i) => origin.faceRows || !operands[i].faces)
  return { sources, rows, places, faceRows: hasOwnFaces ? faceRows : undefined }
}
