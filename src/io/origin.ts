/**
 * Links a cloud to the files that it came from. The user may change a cloud at any time, so the
 * link is checked before a writer relies on it.
 */

import { gather } from '../core/bulk/gather.js'
import { type TypedArray, typedArrayName } from '../core/values/arrays.js'
import { Sealed } from '../core/values/sealed.js'
import { checkCloud, checkIndices } from './checks.js'
import type { Cloud, CloudLike, Faces, Format } from './cloud.js'
import { hideColorRanges, withColorRanges } from './color-range.js'
import {
  type Draft,
  gatherAttributes,
  joinAttributes,
  joinPositions,
  once,
  totalCount,
} from './draft.js'
import { faceCount, followPlaces, moveFaces, placesOf } from './faces.js'
import { identity, sameValues } from './formats/bytes/lists.js'
import { isNoData } from './no-data.js'
import type { Attributes, Source } from './source.js'

/**
 * Where a cloud's points came from. The fields are as in `Draft`, and the user cannot reach them.
 */
export interface Origin {
  sources: Source[]
  rows?: Uint32Array
  /** It is absent if no points were merged, since it then follows from `rows`. */
  places?: Int32Array
  /** A private copy of the faces that `faceRows` describes, to detect changes by the user. */
  faces?: Faces
  faceRows?: Uint32Array
}

type Values = ReturnType<typeof checkCloud>

/** The key of a cloud's origin. The property is enumerable, so that `{ ...cloud }` copies it. */
const ORIGIN = Symbol('origin')

/** The origin is sealed to hide it from `console.log` and from deep comparisons. */
type Traced = CloudLike & { [ORIGIN]?: Sealed<Origin> }

/**
 * Makes a cloud that owns the given positions and attributes. It copies the faces, because the
 * origin keeps the same arrays.
 */
export function tracedCloud(values: Values, format: Format, origin?: Origin): Cloud {
  const { positions, count, attributes, faces } = values
  return {
    positions,
    count,
    format,
    attributes: Object.fromEntries(hideColorRanges(attributes, origin?.sources ?? [])),
    ...(faces && { faces: { indices: faces.indices.slice(), offsets: faces.offsets.slice() } }),
    ...(origin?.sources.some(({ inDegrees }) => inDegrees) && { inDegrees: true as const }),
    ...(origin && { [ORIGIN]: new Sealed(origin) }),
  }
}

export function wholeOf(source: Source): Origin {
  const { count, faces } = source
  const faceRows = faces && identity(faceCount(faces))
  return { sources: [source], rows: identity(count), faces, faceRows }
}

/** Makes a cloud from a source. They share no array, because the source must never change. */
export function cloudOf(source: Source): Cloud {
  const { count, format, faces } = source
  const values = { count, positions: source.positions.slice(), attributes: source.attributes() }
  return tracedCloud({ ...values, faces }, format, wholeOf(source))
}

/**
 * Returns a new cloud with the points at `index`, in that order, and their attributes.
 *
 * A face is kept if all its vertices are selected, and faces keep their order. If a point is
 * selected twice, faces use its first copy. The time is linear in the size of the cloud, which is
 * not changed.
 *
 * @example
 * ```ts
 * const cloud = { positions: [0, 0, 0, 1, 1, 1, 2, 2, 2] }
 * select(cloud, [2, 0]).positions // [2, 2, 2, 0, 0, 0]
 * ```
 */
export function select(cloud: CloudLike, index: ArrayLike<number>): Cloud {
  const { count, positions, attributes, faces } = checkCloud(cloud)
  const rows = checkIndices('index', index, count - 1)
  const places = once(() => placesOf(rows, count))
  const moved = faces && moveFaces(faces, places(), false)
  const from = originOf(cloud, count, faces)
  const values = {
    count: rows.length,
    positions: gather(positions, rows, 3),
    attributes: gatherAttributes(withColorRanges(attributes, from?.sources ?? []), rows),
    faces: moved?.faces,
  }
  const step = { rows, places: from?.places && places(), ...moved }
  return tracedCloud(values, cloud.format ?? 'ply', from && originAfter(from, step))
}

/**
 * Returns the origin after one more selection. `step` numbers the points of the cloud, not of its
 * files.
 */
export function originAfter(from: Origin, step: Omit<Origin, 'sources'>): Origin {
  const { sources } = from
  if (!from.rows || !step.rows) return { sources }
  const rows = gather(from.rows, step.rows)
  const places = step.places && followPlaces(placesIn(from), step.places)
  // If the cloud held a row twice, the copy that was kept may be the second one.
  for (let place = rows.length - 1; places && place >= 0; place--) places[rows[place]] = place
  const faceRows = from.faceRows && step.faceRows && gather(from.faceRows, step.faceRows)
  return { sources, rows, places, faces: step.faces, faceRows }
}

export function placesIn({ sources, rows = new Uint32Array(), places }: Origin): Int32Array {
  return places ?? placesOf(rows, totalCount(sources))
}

/**
 * Makes the draft for a cloud. It compares the cloud with its sources, so that a writer never
 * copies a record whose values the user has changed.
 */
export function draftOfCloud(cloud: CloudLike): Draft {
  const { count, positions, attributes, faces } = checkCloud(cloud)
  const origin = originOf(cloud, count, faces) ?? { sources: [] }
  const { sources, rows, faceRows } = origin
  const originals = rows && joinAttributes(sources, () => {})
  const verbatim =
    rows !== undefined &&
    originals !== undefined &&
    sameRows(positions, joinPositions(sources), rows, 3) &&
    sameAttributes(attributes, originals, rows)
  const ordered = originals ? inFileOrder(attributes, [...originals.keys()]) : attributes
  return {
    count,
    positions: () => positions,
    attributes: once(() => withColorRanges(ordered, sources)),
    faces,
    sources,
    rows,
    places: once(() => placesIn(origin)),
    faceRows,
    verbatim,
  }
}

/**
 * Restores the file's order of attributes, unless the user has reordered them. This is needed
 * because a JavaScript object lists integer-like keys, such as `2024`, first.
 */
export function inFileOrder(attributes: Attributes, names: string[]): Attributes {
  const listed = Object.keys(Object.fromEntries(names.map((name) => [name, true])))
  if (JSON.stringify(listed) !== JSON.stringify([...attributes.keys()])) return attributes
  return new Map([...attributes].sort(([a], [b]) => names.indexOf(a) - names.indexOf(b)))
}

/** Returns the parts of a cloud's origin that are still valid after any changes by the user. */
export function originOf(cloud: Traced, count: number, faces?: Faces): Origin | undefined {
  const origin = cloud[ORIGIN]?.content
  if (!origin) return undefined
  const { sources, rows, places } = origin
  if (rows?.length !== count) return { sources }
  return faces && origin.faces && sameFaces(faces, origin.faces)
    ? origin
    : { sources, rows, places }
}

function sameFaces(a: Faces, b: Faces): boolean {
  return sameValues(a.offsets, b.offsets) && sameValues(a.indices, b.indices)
}

function sameRows(values: TypedArray, original: TypedArray, rows: Uint32Array, size: number) {
  for (let place = 0; place < rows.length; place++) {
    for (let item = 0; item < size; item++) {
      if (!Object.is(values[place * size + item], original[rows[place] * size + item])) return false
    }
  }
  return true
}

function sameAttributes(attributes: Attributes, originals: Attributes, rows: Uint32Array): boolean {
  return (
    attributes.size === originals.size &&
    [...attributes].every(([name, { array, itemSize, noData }]) => {
      const original = originals.get(name)
      return (
        original?.itemSize === itemSize &&
        (noData === undefined || isNoData(noData, original.noData)) &&
        typedArrayName(array) === typedArrayName(original.array) &&
        sameRows(array, original.array, rows, itemSize)
      )
    })
  )
}
