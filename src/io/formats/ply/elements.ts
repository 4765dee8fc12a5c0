/** Carries over the records of elements other than vertices, with their vertex numbers updated. */

import type { Faces } from '../../cloud.js'
import { type Draft, totalCount, type WriteJob } from '../../draft.js'
import { counted, quote } from '../../errors.js'
import { verticesOf, weldedCorners } from '../../faces.js'
import { cursorOf, type Encoding, lengthAt, type Property } from '../bytes/block.js'
import { RecordWriter } from '../bytes/block-writer.js'
import { each, type Output, type Steps } from '../bytes/output.js'
import { copyRecord, eachRow, startOf } from '../bytes/records.js'
import { holds, scalars, type Value } from '../bytes/scalars.js'
import type { Declaration } from './header.js'
import { cornersOf, type Element, type PlySource, refersToVertices } from './read.js'

/** An element that is ready to write. */
export interface Part extends Declaration {
  write(): Steps
}

/** A record: the values of each property. */
type Values = Value[][]

/** Reads records of one element, and writes them again. One that is unchanged keeps its bytes. */
function carrier(element: Element, properties: Property[], encoding: Encoding, out: Output) {
  const cursor = cursorOf(element)
  const writer = new RecordWriter(out, encoding)
  const canCopy =
    encoding === element.encoding &&
    properties.every(({ type }, p) => type === element.properties[p].type)
  return {
    read(row: number): Values {
      cursor.at = startOf(element.records, row)
      return element.properties.map((property) => {
        const values: Value[] = []
        for (let n = lengthAt(cursor, property); n > 0; n--) {
          values.push(cursor.value(property.type))
        }
        return values
      })
    },
    write(row: number, before: Values, now: Values): void {
      const isSame = (values: Value[], p: number): boolean =>
        values.length === before[p].length && values.every((v, i) => Object.is(v, before[p][i]))
      if (canCopy && now.every(isSame)) {
        if (encoding === 'ascii') out.finishLine()
        copyRecord(out, element.records, row)
        return
      }
      properties.forEach(({ type, lengthType }, p) => {
        if (lengthType) writer.value(lengthType, now[p].length)
        for (const value of now[p]) writer.value(type, value)
      })
      writer.endRecord()
    },
  }
}

/** Writes the draft's faces with the other properties that they had in their files. */
export function carriedFaces(
  draft: Draft,
  files: PlySource[],
  properties: Property[],
  encoding: Encoding,
  { out }: WriteJob,
): Steps {
  const elements = files.map(({ face }) => face as Element)
  const carriers = elements.map((element) => carrier(element, properties, encoding, out))
  const cornerList = properties.indexOf(cornersOf(properties) as Property)
  return eachRow(elements, draft.faceRows as Uint32Array, (file, row, face) => {
    const before = carriers[file].read(row)
    const vertices = verticesOf(draft.faces as Faces, face)
    const corners = before[cornerList]
    const now = before.map((values, p) => {
      if (p === cornerList) return vertices
      // A list with so many values a corner, such as texture coordinates, loses the welded corners.
      const size = values.length / corners.length
      if (vertices.length === corners.length || !Number.isInteger(size)) return values
      const firstVertex = totalCount(files.slice(0, file))
      const places = corners.map((vertex) => draft.places()[firstVertex + Number(vertex)])
      return weldedCorners(places).flatMap((c) => values.slice(c * size, (c + 1) * size))
    })
    carriers[file].write(row, before, now)
  })
}

/** Edges, strips, materials and the like. A record that names a removed vertex is left out. */
export function otherElement(
  draft: Draft,
  files: PlySource[],
  number: number,
  encoding: Encoding,
  job: WriteJob,
): Part | undefined {
  const elements = files.map((file) => file.elements[number])
  const { name, properties: declared } = elements[0]
  const total = elements.reduce((sum, { count }) => sum + count, 0)
  if (declared.length === 0) return { name, count: total, properties: declared, *write() {} }
  const refers = declared.map(refersToVertices)
  if (refers.includes(true) && !draft.rows) {
    job.lose(`the element ${quote(name)}`)
    return undefined
  }
  const isNarrow = (property: Property, p: number): boolean =>
    refers[p] && draft.count > 0 && !holds(property.type, draft.count - 1)
  const properties = declared.some(isNarrow)
    ? declared.map((old, p) => (isNarrow(old, p) ? { ...old, type: scalars.int32 } : old))
    : declared

  const carriers = elements.map((element) => carrier(element, properties, encoding, job.out))
  const renumber = (file: number, before: Values): Values | undefined => {
    const firstVertex = totalCount(files.slice(0, file))
    const placeOf = (vertex: Value): number | undefined => {
      // A negative number is no vertex: it separates the strips of a list.
      if (vertex < 0) return Number(vertex)
      const place = vertex < files[file].count ? draft.places()[firstVertex + Number(vertex)] : -1
      return place >= 0 ? place : undefined
    }
    const now = before.map((values, p) =>
      refers[p] ? values.flatMap((v) => placeOf(v) ?? []) : values,
    )
    // A cell of a scanner's grid stays in its place, and is merely empty without its vertex.
    const stays = name === 'range_grid' || now.every((v, p) => v.length === before[p].length)
    return stays ? now : undefined
  }

  let count = total
  if (refers.includes(true)) {
    elements.forEach((element, file) => {
      for (let row = 0; row < element.count; row++) {
        if (!renumber(file, carriers[file].read(row))) count--
      }
    })
  }
  if (count < total) {
    job.lose(`${counted(total - count, `${quote(name)} record`)} of removed points`)
  }
  function* write(): Steps {
    for (const [file, element] of elements.entries()) {
      yield* each(element.count, (row) => {
        const before = carriers[file].read(row)
        const now = renumber(file, before)
        if (now) carriers[file].write(row, before, now)
      })
    }
  }
  return { name, count, properties, write }
}
