/** Copies the elements other than vertices and faces, and updates the vertex numbers in them. */

import type { Draft, WriteJob } from '../../draft.js'
import { counted, quote } from '../../errors.js'
import { firstRowsOf } from '../../row-lists.js'
import { cursorOf, type Encoding, type Property } from '../bytes/block.js'
import { RecordWriter, sameProperties } from '../bytes/block-writer.js'
import { each, type Output, type Steps } from '../bytes/output.js'
import { copyRecord } from '../bytes/records.js'
import { holds, scalars, type Value } from '../bytes/scalars.js'
import type { Declaration } from './header.js'
import { type Element, type RecordValues, readRecord } from './read.js'
import { cameraWithWidth, isCamera, isRangeGrid, newWidth } from './scan-size.js'
import { holdsVertexNumbers, warnOfStaleNumbers } from './vertex-numbers.js'

/** An element, and the number of the source that it belongs to. */
export interface Member {
  file: number
  element: Element
}

/** An element that is ready to write. */
export interface Part extends Declaration {
  write(): Steps
}

/**
 * Returns functions that read an element's records and write them back. Unchanged ones are copied.
 */
export function recordCopier(
  element: Element,
  properties: Property[],
  encoding: Encoding,
  out: Output,
) {
  const cursor = cursorOf(element)
  const writer = new RecordWriter(out, encoding)
  const canCopy = encoding === element.encoding && sameProperties(properties, element.properties)
  return {
    read: (row: number): RecordValues => readRecord(element, row, cursor),
    write(row: number, before: RecordValues, now: RecordValues): void {
      const isSame = (values: Value[], p: number): boolean =>
        values.length === before[p].length && values.every((v, i) => Object.is(v, before[p][i]))
      if (canCopy && now.every(isSame)) {
        if (encoding === 'ascii') out.finishLine()
        copyRecord(out, element.records, row)
        return
      }
      writer.record(properties, now)
    },
  }
}

/**
 * Prepares edges, strips, materials or another element for writing. `members` are that element in
 * each file. A record that refers to a removed vertex is left out.
 */
export function otherElement(
  draft: Draft,
  members: Member[],
  encoding: Encoding,
  job: WriteJob,
): Part | undefined {
  const elements = members.map(({ element }) => element)
  const { name, properties: declared } = elements[0]
  const total = elements.reduce((sum, { count }) => sum + count, 0)
  if (declared.length === 0) return { name, count: total, properties: declared, *write() {} }
  const refers = declared.map((property) => holdsVertexNumbers(elements[0], property))
  if (refers.includes(true) && !draft.rows) {
    job.lose(`the element ${quote(name)}`)
    return undefined
  }
  warnOfStaleNumbers(draft, elements, job.warn)
  const width = isCamera(elements[0]) ? newWidth(draft) : undefined
  const isGrid = isRangeGrid(elements[0])
  const isNarrow = (property: Property, p: number): boolean => {
    if (property.name === 'viewportx' && width !== undefined) return !holds(property.type, width)
    return refers[p] && draft.count > 0 && !holds(property.type, draft.count - 1)
  }
  const properties = declared.some(isNarrow)
    ? declared.map((old, p) => (isNarrow(old, p) ? { ...old, type: scalars.int32 } : old))
    : declared

  const copiers = elements.map((element) => recordCopier(element, properties, encoding, job.out))
  const firstVertices = firstRowsOf(draft.sources)
  const renumber = (member: number, before: RecordValues): RecordValues | undefined => {
    const { file, element } = members[member]
    if (width !== undefined)
      return cameraWithWidth(element, before, draft.sources[file].count, width)
    const placeOf = (vertex: Value): number | undefined => {
      // A negative number is not a vertex. It separates the strips in a list.
      if (vertex < 0) return Number(vertex)
      const row = firstVertices[file] + Number(vertex)
      const place = row < firstVertices[file + 1] ? draft.places()[row] : -1
      // The grid cell of a removed duplicate becomes empty. Otherwise PCL would load the point
      // twice.
      return place < 0 || (isGrid && draft.rows?.[place] !== row) ? undefined : place
    }
    const now = before.map((values, p) =>
      refers[p] ? values.flatMap((v) => placeOf(v) ?? []) : values,
    )
    // A grid cell is always kept, even if it is now empty, because its position has meaning.
    const stays = isGrid || now.every((v, p) => v.length === before[p].length)
    return stays ? now : undefined
  }

  let count = total
  if (refers.includes(true)) {
    elements.forEach((element, member) => {
      for (let row = 0; row < element.count; row++) {
        if (!renumber(member, copiers[member].read(row))) count--
      }
    })
  }
  if (count < total) {
    job.lose(`${counted(total - count, `${quote(name)} record`)} of removed points`)
  }
  function* write(): Steps {
    for (const [member, element] of elements.entries()) {
      yield* each(element.count, (row) => {
        const before = copiers[member].read(row)
        const now = renumber(member, before)
        if (now) copiers[member].write(row, before, now)
      })
    }
  }
  return { name, count, properties, write }
}
