import type { Faces } from '../../cloud.js'
import { FormatError, quote } from '../../errors.js'
import { faceCount, joinFaces } from '../../faces.js'
import type { ReadJob, Source } from '../../source.js'
import {
  axesOf,
  type Block,
  type Cursor,
  checkBlock,
  checkEnd,
  cursorOf,
  describeBlock,
  leastSize,
  lengthAt,
  type Property,
  readAttributes,
  readBlock,
  readPositions,
  type Target,
} from '../bytes/block.js'
import { identity, NumberList } from '../bytes/lists.js'
import { type Records, startOf } from '../bytes/records.js'
import type { Scalar, Value } from '../bytes/scalars.js'
import { commentsOf, type Header, readHeader } from './header.js'

export interface Element extends Block {
  name: string
  records: Records
}

export interface PlySource extends Source {
  kind: 'ply'
  header: Header
  elements: Element[]
  vertex: Element
  face?: Element
  /** Triangle strips. In `faces`, their triangles come after those of the face element. */
  strips?: Element
}

export const isPly = (source?: Source): source is PlySource => source?.kind === 'ply'

/** One record of an element: for each property, its values. */
export type RecordValues = Value[][]

/** Whether a property's name says that it holds vertex numbers. */
export function refersToVertices({ name }: Property): boolean {
  return /^vertex_?(ind(ex|ices)|\d)$/i.test(name)
}

/** Decodes one record of an element. */
export function readRecord(
  element: Element,
  row: number,
  cursor = cursorOf(element),
): RecordValues {
  cursor.at = startOf(element.records, row)
  return element.properties.map((property) => {
    const values: Value[] = []
    for (let n = lengthAt(cursor, property); n > 0; n--) values.push(cursor.value(property.type))
    return values
  })
}

/**
 * Finds a face's list of corners: the list with a usual name, or else the first list of integers.
 */
export function cornersOf(properties: Property[]): Property | undefined {
  const lists = properties.filter(({ lengthType }) => lengthType)
  return lists.find(refersToVertices) ?? lists.find(({ type }) => !type.isFloat)
}

export function readPly(bytes: Uint8Array, job: ReadJob): PlySource {
  const header = readHeader(bytes, job.warn)
  const declaredVertex = header.elements.find(({ name }) => name.toLowerCase() === 'vertex')
  const [x, y] = axesOf(declaredVertex?.properties ?? [])
  if (!declaredVertex || !x || !y) {
    throw new FormatError('the header has no vertex element with the properties x and y')
  }
  const [declaredFace, declaredStrips] = [/^face$/i, /^tri(angle)?_?strips?$/i].map((pattern) =>
    header.elements.find(({ name, properties }) => pattern.test(name) && cornersOf(properties)),
  )

  let positions: Source['positions'] = new Float64Array()
  let polygons: Faces | undefined
  let triangles: Faces | undefined
  let start = header.length
  const { count } = declaredVertex
  const elements = header.elements.map((declared): Element => {
    const block = { ...declared, bytes, start, encoding: header.encoding }
    let records: Records
    if (declared === declaredVertex) ({ positions, records } = readPositions(block, job))
    else if (declared === declaredFace)
      ({ faces: polygons, records } = readFaces(block, count, job))
    else if (declared === declaredStrips)
      ({ faces: triangles, records } = readStrips(block, count, job))
    else records = readBlock(block, [], job)
    start = records.end
    return { ...block, records }
  })
  // A list is taken to be a triangle, and an element with no properties has no records to lose.
  const size = Math.min(...elements.map(({ properties }) => leastSize(properties, 3) || Infinity))

  // Many programs declare an empty face element in a plain point cloud.
  const meshes = [polygons, triangles].filter(faceCount).map((faces) => ({ count: 0, faces }))
  const vertex = elements[header.elements.indexOf(declaredVertex)]
  const face = declaredFace && elements[header.elements.indexOf(declaredFace)]
  const strips = declaredStrips && elements[header.elements.indexOf(declaredStrips)]
  const others = elements.filter((element) => ![vertex, face, strips].includes(element))
  return {
    kind: 'ply',
    format: 'ply',
    count,
    positions,
    faces: meshes.length > 0 ? joinFaces(meshes) : undefined,
    hasUnreadRecords: checkEnd(bytes, start, header.encoding === 'ascii' ? 'text' : size, job),
    ...describeBlock(vertex),
    attributes: () => readAttributes(vertex),
    extras: [
      ...(commentsOf(header).length > 0 ? ['comments'] : []),
      ...vertexLists(vertex),
      ...[face, strips].flatMap(faceProperties),
      ...others.filter(({ count }) => count > 0).map(({ name }) => `the element ${quote(name)}`),
    ],
    header,
    elements,
    vertex,
    face,
    strips,
  }
}

export function vertexLists({ properties }: Element): string[] {
  return properties.filter((p) => p.lengthType).map(({ name }) => `the list ${quote(name)}`)
}

export function faceProperties(face?: Element): string[] {
  const corners = face && cornersOf(face.properties)
  const others = face?.count ? face.properties.filter((property) => property !== corners) : []
  return others.map(({ name }) => `the face property ${quote(name)}`)
}

function checkVertex(cursor: Cursor, vertex: number, count: number): number {
  if (Number.isInteger(vertex) && vertex >= 0 && vertex < count) return vertex
  throw cursor.error(`a face names vertex ${vertex}, but there are ${count}`)
}

function readFaces(block: Block, vertexCount: number, job: ReadJob) {
  checkBlock(block)
  const corners = cornersOf(block.properties) as Property
  const indices = new NumberList(Uint32Array, 3 * block.count)
  const offsets = new Uint32Array(block.count + 1)
  let face = 0
  const readCorners: Target = (cursor, length) => {
    for (let corner = 0; corner < length; corner++) {
      indices.push(checkVertex(cursor, Number(cursor.value(corners.type)), vertexCount))
    }
    offsets[++face] = indices.length
  }
  const targets = block.properties.map((p) => (p === corners ? readCorners : undefined))
  const records = readBlock(block, targets, job)
  return { faces: { indices: indices.toArray(), offsets }, records }
}

/** Whether a value separates two strips: -1, or the same bits in an unsigned type. */
function endsStrip(value: number, { limit, min }: Scalar, vertexCount: number): boolean {
  return value < 0 || (min === 0 && value === limit - 1 && value >= vertexCount)
}

/**
 * Reads strips as triangles. Each vertex forms a triangle with the two before it, and every second
 * triangle is reversed so that they all face the same way.
 */
function readStrips(block: Block, vertexCount: number, job: ReadJob) {
  const list = cornersOf(block.properties) as Property
  const indices = new NumberList(Uint32Array)
  const readList: Target = (cursor, length) => {
    for (let i = 0, inStrip = 0, a = 0, b = 0; i < length; i++) {
      const value = Number(cursor.value(list.type))
      if (endsStrip(value, list.type, vertexCount)) {
        inStrip = 0
        continue
      }
      const c = checkVertex(cursor, value, vertexCount)
      // A triangle with a repeated vertex only joins two strips or turns one, so it is skipped.
      if (++inStrip >= 3 && a !== b && b !== c && a !== c) {
        for (const vertex of inStrip % 2 === 1 ? [a, b, c] : [b, a, c]) indices.push(vertex)
      }
      a = b
      b = c
    }
  }
  const targets = block.properties.map((p) => (p === list ? readList : undefined))
  const records = readBlock(block, targets, job)
  const offsets = identity(indices.length / 3 + 1).map((face) => 3 * face)
  return { faces: { indices: indices.toArray(), offsets }, records }
}
