import type { Faces } from '../../cloud.js'
import { FormatError, quote } from '../../errors.js'
import type { ReadJob, Source } from '../../source.js'
import {
  axesOf,
  type Block,
  checkBlock,
  checkEnd,
  describeBlock,
  type Property,
  readAttributes,
  readBlock,
  readPositions,
  type Target,
} from '../bytes/block.js'
import { NumberList } from '../bytes/lists.js'
import type { Records } from '../bytes/records.js'
import { type Header, readHeader } from './header.js'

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
}

/** Whether a property's values are vertex numbers, which change when vertices are removed. */
export function refersToVertices({ name }: Property): boolean {
  return /^vertex(_?ind(ex|ices)|[12])$/i.test(name)
}

/** A face's list of corners: the one with a customary name, or else its first list of integers. */
export function cornersOf(properties: Property[]): Property | undefined {
  const lists = properties.filter(({ lengthType }) => lengthType)
  return lists.find(refersToVertices) ?? lists.find(({ type }) => !type.isFloat)
}

export function readPly(bytes: Uint8Array, job: ReadJob): PlySource {
  const header = readHeader(bytes)
  const declaredVertex = header.elements.find(({ name }) => name.toLowerCase() === 'vertex')
  const [x, y] = axesOf(declaredVertex?.properties ?? [])
  if (!declaredVertex || !x || !y) {
    throw new FormatError('the header has no vertex element with the properties x and y')
  }
  const declaredFace = header.elements.find(
    ({ name, properties }) => name.toLowerCase() === 'face' && cornersOf(properties),
  )

  let positions: Source['positions'] = new Float64Array()
  let faces: Faces | undefined
  let start = header.length
  const elements = header.elements.map((declared): Element => {
    const block = { ...declared, bytes, start, encoding: header.encoding }
    let records: Records
    if (declared === declaredVertex) ({ positions, records } = readPositions(block, job))
    else if (declared !== declaredFace) records = readBlock(block, [], job)
    else ({ faces, records } = readFaces(block, declaredVertex.count, job))
    start = records.end
    return { ...block, records }
  })
  checkEnd(bytes, start, header.encoding === 'ascii', job)

  const vertex = elements[header.elements.indexOf(declaredVertex)]
  const face = declaredFace && elements[header.elements.indexOf(declaredFace)]
  const others = elements.filter((element) => element !== vertex && element !== face)
  return {
    kind: 'ply',
    format: 'ply',
    count: vertex.count,
    positions,
    // Many programs declare an empty face element in a plain point cloud.
    faces: face?.count ? faces : undefined,
    ...describeBlock(vertex),
    attributes: () => readAttributes(vertex),
    extras: [
      ...(header.lines.some(({ role }) => role === 'comment') ? ['comments'] : []),
      ...vertexLists(vertex),
      ...faceProperties(face),
      ...others.filter(({ count }) => count > 0).map(({ name }) => `the element ${quote(name)}`),
    ],
    header,
    elements,
    vertex,
    face,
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

function readFaces(block: Block, vertexCount: number, job: ReadJob) {
  checkBlock(block)
  const corners = cornersOf(block.properties) as Property
  const indices = new NumberList(Uint32Array, 3 * block.count)
  const offsets = new Uint32Array(block.count + 1)
  let face = 0
  const readCorners: Target = (cursor, length) => {
    for (let corner = 0; corner < length; corner++) {
      const vertex = Number(cursor.value(corners.type))
      if (!Number.isInteger(vertex) || vertex < 0 || vertex >= vertexCount) {
        throw cursor.error(`a face names vertex ${vertex}, but there are ${vertexCount}`)
      }
      indices.push(vertex)
    }
    offsets[++face] = indices.length
  }
  const targets = block.properties.map((p) => (p === corners ? readCorners : undefined))
  const records = readBlock(block, targets, job)
  return { faces: { indices: indices.toArray(), offsets }, records }
}
