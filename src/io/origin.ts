/**
 * The link between a cloud, which its user may change at will, and the file that it was read from.
 */

import { gather } from '../bulk/gather.js'
import { type TypedArray, typedArrayName } from '../values/arrays.js'
import { checkCloud, checkIndices } from './checks.js'
import type { Cloud, CloudLike, Faces } from './cloud.js'
import { type Draft, gatherAttributes, once } from './draft.js'
import { faceCount, moveFaces, placesOf } from './faces.js'
import { identity } from './formats/bytes/lists.js'
import type { Attributes, Source } from './source.js'

interface Origin {
  source: Source
  rows?: Uint32Array
  faceRows?: Uint32Array
}

/** An enumerable key, so that a spread copies it. */
const ORIGIN = Symbol('origin')

type Traced = CloudLike & { [ORIGIN]?: OriginBox }

/** Keeps the file out of sight of `console.log` and of deep comparisons. */
class OriginBox {
  readonly #origin: Origin

  constructor(origin: Origin) {
    this.#origin = origin
  }

  open(): Origin {
    return this.#origin
  }
}

/** A cloud that shares no array with its source, which must stay as it was read. */
export function cloudOf(source: Source): Cloud {
  const { positions, count, format, faces } = source
  const origin = { source, rows: identity(count), faceRows: faces && identity(faceCount(faces)) }
  return {
    positions: positions.slice(),
    count,
    format,
    attributes: Object.fromEntries(source.attributes()),
    ...(faces && { faces: { indices: faces.indices.slice(), offsets: faces.offsets.slice() } }),
    ...{ [ORIGIN]: new OriginBox(origin) },
  }
}

/**
 * The points at `index`, in that order, with their attributes, and the faces whose vertices are all
 * among them, in their old order. A face uses the first copy of a repeated point. Linear in the
 * size of the cloud, which is not changed.
 */
export function select(cloud: CloudLike, index: ArrayLike<number>): Cloud {
  const { count, positions, attributes, faces } = checkCloud(cloud)
  const kept = checkIndices('index', index, count - 1)
  const moved = faces && moveFaces(faces, placesOf(kept, count), false)
  const from = originOf(cloud, count, faces)
  const origin = from && {
    source: from.source,
    rows: from.rows && gather(from.rows, kept),
    faceRows: from.faceRows && moved && gather(from.faceRows, moved.faceRows),
  }
  return {
    positions: gather(positions, kept, 3),
    count: kept.length,
    format: cloud.format ?? 'ply',
    attributes: Object.fromEntries(gatherAttributes(attributes, kept)),
    ...(moved && {
      faces: { indices: moved.faces.indices.slice(), offsets: moved.faces.offsets.slice() },
    }),
    ...(origin && { [ORIGIN]: new OriginBox(origin) }),
  }
}

/** Compares a cloud with its source, so that no stale byte is ever written in place of a value. */
export function draftOfCloud(cloud: CloudLike): Draft {
  const { count, positions, attributes, faces } = checkCloud(cloud)
  const { source, rows, faceRows } = originOf(cloud, count, faces) ?? {}
  const verbatim =
    source !== undefined &&
    rows !== undefined &&
    sameRows(positions, source.positions, rows, 3) &&
    sameAttributes(attributes, source.attributes(), rows)
  return {
    count,
    positions: () => positions,
    attributes: () => attributes,
    faces,
    sources: source ? [source] : [],
    rows,
    places: once(() => placesOf(rows ?? new Uint32Array(), source?.count ?? 0)),
    faceRows,
    verbatim,
  }
}

/** As much of a cloud's origin as still describes it. */
function originOf(cloud: Traced, count: number, faces?: Faces): Origin | undefined {
  const { source, rows, faceRows } = cloud[ORIGIN]?.open() ?? {}
  if (!source || rows?.length !== count) return source && { source }
  const original = source.faces
  if (!faces || !original || faceRows?.length !== faceCount(faces)) return { source, rows }
  const isSame = faceRows.every((row, face) => {
    let from = original.offsets[row]
    for (let at = faces.offsets[face]; at < faces.offsets[face + 1]; at++) {
      if (rows[faces.indices[at]] !== original.indices[from++]) return false
    }
    return from === original.offsets[row + 1]
  })
  return isSame ? { source, rows, faceRows } : { source, rows }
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
    [...attributes].every(([name, { array, itemSize }]) => {
      const original = originals.get(name)
      return (
        original?.itemSize === itemSize &&
        typedArrayName(array) === typedArrayName(original.array) &&
        sameRows(array, original.array, rows, itemSize)
      )
    })
  )
}
