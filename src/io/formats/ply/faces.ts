/** Writes faces, with the other properties that they had in their files. */

import type { Faces } from '../../cloud.js'
import type { Draft, WriteJob } from '../../draft.js'
import { ownerPrefix, quote } from '../../errors.js'
import { faceCount, verticesOf, weldedCorners } from '../../faces.js'
import { firstRowsOf } from '../../row-lists.js'
import type { Encoding, Property } from '../bytes/block.js'
import { RecordWriter } from '../bytes/block-writer.js'
import { each, type Steps } from '../bytes/output.js'
import { eachRow } from '../bytes/records.js'
import { holds, type Scalar, scalars, type Value } from '../bytes/scalars.js'
import { type Part, recordCopier } from './elements.js'
import { cornersOf, type Element, faceProperties, isPly } from './read.js'
import type { Renumbering } from './surfaces.js'

const NO_FACES: Faces = { indices: new Uint32Array(), offsets: new Uint32Array(1) }

export interface FaceOptions {
  encoding: Encoding
  /**
   * Whether triangle strips are written as strips, in which case their triangles are left out here.
   */
  keepsStrips: boolean
  renumberings: Renumbering[]
}

export function facePart(draft: Draft, options: FaceOptions, job: WriteJob): Part | undefined {
  const { sources, faces = NO_FACES } = draft
  const elements = sources.map((source) =>
    isPly(sources[0]) && isPly(source) ? source.face : undefined,
  )
  const first = elements.find((element) => element?.count) ?? elements.at(0)
  const count = options.keepsStrips ? (first?.count ?? 0) : faceCount(faces)
  if (!first && (!draft.faces || options.keepsStrips)) return undefined
  const declared = first && cornersOf(first.properties)
  const corners = cornerList(faces, draft.count, declared)
  const plain = () => writeCorners(faces, count, corners, options.encoding, job)

  if (!first || (count > 0 && !draft.faceRows)) {
    for (const property of elements.flatMap(faceProperties)) job.lose(property)
    return { name: 'face', count, properties: [corners], write: plain }
  }
  const own = first.properties.map((property) => (property === declared ? corners : property))
  const joined = count > 0 ? joinProperties(own, draft, elements, options, job) : own
  const isSame = joined.every((property, p) => property === first.properties[p])
  const properties = isSame ? first.properties : joined
  // Encoding a binary record that has only corners gives the same bytes as copying it, and is
  // faster.
  const isPlain = count === 0 || (properties.length === 1 && options.encoding !== 'ascii')
  const carried = () => writeFacesWithProperties(draft, count, elements, properties, options, job)
  return { name: first.name, count, properties, write: isPlain ? plain : carried }
}

/** Returns the declared corner list if its types are still large enough, or else a wider one. */
function cornerList({ offsets }: Faces, vertexCount: number, declared?: Property): Property {
  let longest = 0
  for (let face = 1; face < offsets.length; face++) {
    longest = Math.max(longest, offsets[face] - offsets[face - 1])
  }
  const lastVertex = Math.max(vertexCount - 1, 0)
  if (declared?.lengthType && holds(declared.lengthType, longest)) {
    if (holds(declared.type, lastVertex)) return declared
  }
  const lengthType = longest < 256 ? scalars.uint8 : scalars.int32
  return { name: declared?.name ?? 'vertex_indices', type: scalars.int32, items: 1, lengthType }
}

function writeCorners(
  { indices, offsets }: Faces,
  count: number,
  { type, lengthType = scalars.uint8 }: Property,
  encoding: Encoding,
  job: WriteJob,
): Steps {
  const writer = new RecordWriter(job.out, encoding)
  return each(count, (face) => {
    writer.value(lengthType, offsets[face + 1] - offsets[face])
    for (let at = offsets[face]; at < offsets[face + 1]; at++) writer.value(type, indices[at])
    writer.endRecord()
  })
}

function widerType(a: Scalar, b: Scalar): Scalar {
  if (a === b) return a
  const fitsInt32 = (type: Scalar): boolean => !type.isFloat && type.limit <= 2 ** 31 && !type.isBig
  return fitsInt32(a) && fitsInt32(b) ? scalars.int32 : scalars.float64
}

const isLike = (a: Property, b: Property): boolean =>
  a.name === b.name && !a.lengthType === !b.lengthType

/** Lists the first file's face properties, followed by those that only later files have. */
function joinProperties(
  own: Property[],
  { sources }: Draft,
  elements: (Element | undefined)[],
  { renumberings, keepsStrips }: FaceOptions,
  job: WriteJob,
): Property[] {
  const joined = [...own]
  const add = (property: Property, file: number): void => {
    const p = joined.findIndex(({ name }) => name === property.name)
    if (p < 0) joined.push(property)
    else if (!isLike(joined[p], property)) {
      job.lose(`${ownerPrefix(file, sources.length)}face property ${quote(property.name)}`)
    } else if (property.type !== joined[p].type || property.lengthType !== joined[p].lengthType) {
      const [a, b] = [joined[p].lengthType, property.lengthType]
      const type = widerType(joined[p].type, property.type)
      joined[p] = { ...property, type, lengthType: a && b && widerType(a, b) }
    }
  }
  const others = elements.map((element) =>
    element?.count ? element.properties.filter((p) => p !== cornersOf(element.properties)) : [],
  )
  const first = others.findIndex((_, file) => elements[file]?.count)
  others.forEach((properties, file) => {
    for (const property of file === first ? [] : properties) add(property, file)
  })

  const someLack = (property: Property): boolean =>
    sources.some(({ faces }, file) => {
      const described = others[file].some((p) => isLike(p, property)) ? elements[file]?.count : 0
      return described !== faceCount(faces) && !keepsStrips
    })
  const corners = cornersOf(own)
  const renumbered = renumberings.map(({ name }) => name)
  const partial = joined.filter((p) => p !== corners && !renumbered.includes(p.name) && someLack(p))
  if (partial.length > 0) {
    const names = partial.map(({ name }) => quote(name)).join(', ')
    const exception = partial.some(({ name }) => name === 'alpha') ? ', but are opaque' : ''
    job.warn(`only some faces have ${names}: the others get 0${exception}`)
  }
  for (const name of renumbered) add({ name, type: scalars.int32, items: 1 }, 0)
  return joined
}

function writeFacesWithProperties(
  draft: Draft,
  count: number,
  elements: (Element | undefined)[],
  properties: Property[],
  { encoding, renumberings }: FaceOptions,
  { out }: WriteJob,
): Steps {
  const corners = cornersOf(properties)
  const firstVertices = firstRowsOf(draft.sources)
  const writer = new RecordWriter(out, encoding)
  const copiers = elements.map(
    (element) => element && recordCopier(element, properties, encoding, out),
  )
  // For each file, the index of each output property in its records, or -1 if it lacks it.
  const columns = elements.map((element) =>
    properties.map((wanted) => {
      const own = element?.properties ?? []
      return own.findIndex((p) => (wanted === corners ? p === cornersOf(own) : isLike(p, wanted)))
    }),
  )
  const cornersAt = properties.indexOf(corners as Property)
  const renumberers = properties.map((p) => renumberings.find(({ name }) => name === p.name))
  const files = draft.sources.map(({ faces }) => ({ count: faceCount(faces) }))

  return eachRow(files, (draft.faceRows as Uint32Array).subarray(0, count), (file, row, face) => {
    // The triangles of strips come after a file's faces, and have no records of their own.
    const before = row < (elements[file]?.count ?? 0) ? copiers[file]?.read(row) : undefined
    const vertices = verticesOf(draft.faces as Faces, face)
    const had = before?.[columns[file][cornersAt]] ?? vertices
    const now = properties.map((property, p): Value[] => {
      if (p === cornersAt) return vertices
      const values = before?.[columns[file][p]]
      const renumberer = renumberers[p]
      if (renumberer) return [renumberer.renumber(file, values?.[0])]
      if (!values) return defaultValues(property, vertices.length)
      // A list with values for each corner, such as texture coordinates, must drop the merged
      // corners.
      const size = values.length / had.length
      if (vertices.length === had.length || !property.lengthType || !Number.isInteger(size))
        return values
      const places = had.map((vertex) => draft.places()[firstVertices[file] + Number(vertex)])
      return weldedCorners(places).flatMap((c) => values.slice(c * size, (c + 1) * size))
    })
    if (before) copiers[file]?.write(row, before, now)
    else writer.record(properties, now)
  })
}

/** The values for a face whose file lacks the property: zeros, except that alpha is opaque. */
function defaultValues({ name, type, lengthType }: Property, corners: number): number[] {
  // Readers expect two texture coordinates for each corner.
  if (lengthType) return new Array(name === 'texcoord' ? 2 * corners : 0).fill(0)
  const opaque = type.isFloat ? 1 : Math.min(type.limit - 1, type.size === 2 ? 65_535 : 255)
  return [name === 'alpha' ? opaque : 0]
}
