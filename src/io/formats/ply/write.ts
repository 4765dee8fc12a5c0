import { declaredAttributes, splitItems, standardAttributes } from '../../attributes.js'
import type { Faces } from '../../cloud.js'
import { narrowColors } from '../../colors.js'
import { type Draft, sourcesOfKind, type WriteJob } from '../../draft.js'
import { quote } from '../../errors.js'
import { faceCount } from '../../faces.js'
import type { Attributes } from '../../source.js'
import type { Encoding, Property } from '../bytes/block.js'
import { columnsFor, RecordWriter, sameLayout, writeColumns } from '../bytes/block-writer.js'
import { each, type Steps } from '../bytes/output.js'
import { coordinatesFor, hasPrecision } from '../bytes/precision.js'
import { copyRecords } from '../bytes/records.js'
import { holds, holdsAll, scalarOf, scalars } from '../bytes/scalars.js'
import { carriedFaces, otherElement, type Part } from './elements.js'
import { emptyHeader, writeHeader } from './header.js'
import { cornersOf, faceProperties, type PlySource, vertexLists } from './read.js'

export function* writePly(draft: Draft, job: WriteJob): Steps {
  const plys = sourcesOfKind<PlySource>(draft, 'ply')
  const first: PlySource | undefined = plys[0]
  // The files whose elements are carried over: the first, and others if they are laid out alike.
  const files = plys.every((ply) => sameElements(ply, plys[0])) ? plys : [plys[0]]
  for (const file of files) job.kept.add(file)
  const header = first?.header ?? emptyHeader()
  const binary = header.encoding === 'big' ? 'big' : 'little'
  const encoding = job.encoding === 'binary' ? binary : job.encoding ? 'ascii' : header.encoding

  const vertices = vertexPart(draft, files, encoding, job)
  const faces = facePart(draft, files, encoding, job)
  const parts = (first?.elements ?? []).map((element, number) => {
    if (element === first.vertex) return vertices
    return element === first.face ? faces : otherElement(draft, files, number, encoding, job)
  })
  if (!first) parts.push(vertices)
  if (!first?.face) parts.push(faces)

  const otherHeaders = files.slice(1).map((file) => file.header)
  writeHeader(job.out, header, encoding, parts, otherHeaders)
  for (const part of parts) if (part) yield* part.write()
}

function sameElements(a: PlySource, b: PlySource): boolean {
  return (
    a.elements.length === b.elements.length &&
    a.elements.every((e, i) => e.name === b.elements[i].name && sameLayout(e, b.elements[i]))
  )
}

function vertexPart(draft: Draft, files: PlySource[], encoding: Encoding, job: WriteJob): Part {
  const { count, rows, sources } = draft
  const original = files.at(0)?.vertex
  const name = original?.name ?? 'vertex'
  const isWhole = files.length === sources.length
  const canCopy = draft.verbatim && isWhole && original?.encoding === encoding
  if (rows && canCopy && hasPrecision(original, job)) {
    const records = files.map(({ vertex }) => vertex.records)
    const write = () => copyRecords(job.out, records, rows, encoding === 'ascii')
    return { name, count, properties: original.properties, write }
  }
  for (const list of original ? vertexLists(original) : []) job.lose(list)
  const named = original ? declaredAttributes(draft) : narrowColors(standardAttributes(draft))
  const attributes = withoutBigIntegers(splitItems(named), job)
  const properties = columnsFor(coordinatesFor(draft, job), attributes, encoding, original)
  return {
    name,
    count,
    properties,
    write: () => writeColumns(job.out, count, properties, encoding),
  }
}

/** PLY has no 64-bit integers. They become doubles where that changes none of them. */
function withoutBigIntegers(attributes: Attributes, job: WriteJob): Attributes {
  for (const [name, { array }] of attributes) {
    if (!scalarOf(array).isBig) continue
    if (holdsAll(scalars.float64, array)) {
      attributes.set(name, {
        array: Float64Array.from(array as BigInt64Array, Number),
        itemSize: 1,
      })
    } else {
      attributes.delete(name)
      job.lose(quote(name))
    }
  }
  return attributes
}

function facePart(draft: Draft, files: PlySource[], encoding: Encoding, job: WriteJob) {
  const original = files.at(0)?.face
  if (!original && !draft.faces) return undefined
  const faces = draft.faces ?? { indices: new Uint32Array(), offsets: new Uint32Array(1) }
  const declared = original && cornersOf(original.properties)
  const corners = cornerList(faces, draft.count, declared)
  const count = faceCount(faces)

  if (original && (count === 0 || (draft.faceRows && files.length === draft.sources.length))) {
    const properties =
      corners === declared
        ? original.properties
        : original.properties.map((property) => (property === declared ? corners : property))
    // A binary record of nothing but corners comes out the same from its values, and sooner.
    const isPlain = properties.length === 1 && encoding !== 'ascii'
    const write = () =>
      isPlain || count === 0
        ? writeFaces(faces, corners, encoding, job)
        : carriedFaces(draft, files, properties, encoding, job)
    return { name: original.name, count, properties, write }
  }
  for (const property of faceProperties(original)) job.lose(property)
  const write = () => writeFaces(faces, corners, encoding, job)
  return { name: 'face', count, properties: [corners], write }
}

/** The declared list of corners if its types still suffice, or else one whose types do. */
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

function writeFaces(faces: Faces, corners: Property, encoding: Encoding, job: WriteJob): Steps {
  const { indices, offsets } = faces
  const { type, lengthType = scalars.uint8 } = corners
  const writer = new RecordWriter(job.out, encoding)
  return each(faceCount(faces), (face) => {
    writer.value(lengthType, offsets[face + 1] - offsets[face])
    for (let at = offsets[face]; at < offsets[face + 1]; at++) writer.value(type, indices[at])
    writer.endRecord()
  })
}
