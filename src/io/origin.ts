/**
 * The link between a cloud, which its user may change at will, and the files that it came from.
 */

import { gather } from '../core/bulk/gather.js'
import { type TypedArray, typedArrayName } from '../core/values/arrays.js'
import { checkCloud, checkIndices } from './checks.js'
import type { Cloud, CloudLike, Faces, Format } from './cloud.js'
import {
  type Draft,
  gatherAttributes,
  joinAttributes,
  joinPositions,
  once,
  totalCount,
} from './draft.js'
import { faceCount, followPlaces, moveFaces, placesOf } from './faces.js'
import { identity } from './formats/bytes/lists.js'
import { isNoData } from './no-data.js'
import type { Attributes, Source } from './source.js'

/** The fields are those of a `Draft`. No user can reach their arrays. */
export interface Origin {
  sources: Source[]
  rows?: Uint32Array
  /** Absent where `rows` tells them, because nothing was welded. */
  places?: Int32Array
  /** The faces that `faceRows` describes, to tell whether the cloud still has them. */
  faces?: Faces
  faceRows?: Uint32Array
}

type Values = ReturnType<typeof checkCloud>

/** An enumerable key, so that a spread copies it. */
const ORIGIN = Symbol('origin')

type Traced = CloudLike & { [ORIGIN]?: OriginBox }

/** Keeps the files out of sight of `console.log` and of deep comparisons. */
class OriginBox {
  readonly #origin: Origin

  constructor(origin: Origin) {
    this.#origin = origin
  }

  open(): Origin {
    return this.#origin
  }
}

/** Takes over the positions and the attributes. The faces are copied, since the origin has them. */
export function tracedCloud(values: Values, format: Format, origin?: Origin): Cloud {
  const { positions, count, attributes, faces } = values
  return {
    positions,
    count,
    format,
    attributes: Object.fromEntries(attributes),
    ...(faces && { faces: { indices: faces.indices.slice(), offsets: faces.offsets.slice() } }),
    ...(origin?.sources.some(({ inDegrees }) => inDegrees) && { inDegrees: true as const }),
    ...(origin && { [ORIGIN]: new OriginBox(origin) }),
  }
}

export function wholeOf(source: Source): Origin {
  const { count, faces } = source
  const faceRows = faces && identity(faceCount(faces))
  return { sources: [source], rows: identity(count), faces, faceRows }
}

/** A cloud that shares no array with its source, which must stay as it was read. */
export function cloudOf(source: Source): Cloud {
  const { count, format, faces } = source
  const values = { count, positions: source.positions.slice(), attributes: source.attributes() }
  return tracedCloud({ ...values, faces }, format, wholeOf(source))
}

/**
 * The points at `index`, in that order, with their attributes, and the faces whose vertices are all
 * among them, in their old order. A face uses the first copy of a repeated point. Linear in the
 * size of the cloud, which is not changed.
 */
export function select(cloud: CloudLike, index: ArrayLike<number>): Cloud {
  const { count, positions, attributes, faces } = checkCloud(cloud)
  const rows = checkIndices('index', index, count - 1)
  const places = once(() => placesOf(rows, count))
  const moved = faces && moveFaces(faces, places(), false)
  const values = {
    count: rows.length,
    positions: gather(positions, rows, 3),
    attributes: gatherAttributes(attributes, rows),
    faces: moved?.faces,
  }
  const from = originOf(cloud, count, faces)
  const step = { rows, places: from?.places && places(), ...moved }
  return tracedCloud(values, cloud.format ?? 'ply', from && originAfter(from, step))
}

/** The origin of some points of a cloud. The rows and places of `step` count through that cloud. */
export function originAfter(from: Origin, step: Omit<Origin, 'sources'>): Origin {
  const { sources } = from
  if (!from.rows || !step.rows) return { sources }
  const rows = gather(from.rows, step.rows)
  const places = step.places && followPlaces(placesIn(from), step.places)
  // Of a row that the cloud held twice, it may be the second copy that stays.
  for (let place = rows.length - 1; places && place >= 0; place--) places[rows[place]] = place
  const faceRows = from.faceRows && step.faceRows && gather(from.faceRows, step.faceRows)
  return { sources, rows, places, faces: step.faces, faceRows }
}

export function placesIn({ sources, rows = new Uint32Array(), places }: Origin): Int32Array {
  return places ?? placesOf(rows, totalCount(sources))
}

/** Compares a cloud with its sources, so that no stale byte is ever written in place of a value. */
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
    attributes: () => ordered,
    faces,
    sources,
    rows,
    places: once(() => placesIn(origin)),
    faceRows,
    verbatim,
  }
}

/** An object lists names such as `2024` first. That is undone, unless the user chose an order. */
export function inFileOrder(attributes: Attributes, names: string[]): Attributes {
  const listed = Object.keys(Object.fromEntries(names.map((name) => [name, true])))
  if (JSON.stringify(listed) !== JSON.stringify([...attributes.keys()])) return attributes
  return new Map([...attributes].sort(([a], [b]) => names.indexOf(a) - names.indexOf(b)))
}

/** As much of a cloud's origin as still describes it. */
export function originOf(cloud: Traced, count: number, faces?: Faces): Origin | undefined {
  const origin = cloud[ORIGIN]?.open()
  if (!origin) return undefined
  const { sources, rows, places } = origin
  if (rows?.length !== count) return { sources }
  return faces && origin.faces && sameFaces(faces, origin.faces)
    ? origin
    : { sources, rows, places }
}

function sameFaces(a: Faces, b: Faces): boolean {
  const isSame = (own: Uint32Array, other: Uint32Array): boolean =>
    own.length === other.length && own.every((value, i) => value === other[i])
  return isSame(a.offsets, b.offsets) && isSame(a.indices, b.indices)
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
