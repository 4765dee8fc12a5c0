/** Finds the properties that hold vertex numbers, which must change when vertices are removed. */

import { type Draft, keepsItsPoints } from '../../draft.js'
import { quote, type Warn } from '../../errors.js'
import { faceCount, totalFaces } from '../../faces.js'
import type { Property } from '../bytes/block.js'
import { isIdentity } from '../bytes/lists.js'
import { type Element, refersToVertices } from './read.js'

/** Elements whose records join vertices, and the short names of their ends, as CGAL writes them. */
const JOINING_ELEMENT = /^((half_?)?edge|line|face|triangle|tetra(hedron)?)s?$/i
const END_NAME = /^(v\d|source|target)$/i

/** Elements that are known not to depend on the numbers of vertices or faces. */
const UNRELATED_ELEMENT = /^(camera|material)$/i
const NEIGHBOR_LIST = /vert|face|edge|neighbo/i

export function holdsVertexNumbers(element: Element, property: Property): boolean {
  if (refersToVertices(property)) return true
  return (
    JOINING_ELEMENT.test(element.name) && END_NAME.test(property.name) && !property.type.isFloat
  )
}

/** Whether the draft has exactly the faces of its files, in their order. */
function keepsItsFaces({ sources, faces, faceRows }: Draft): boolean {
  const count = totalFaces(sources)
  return faceRows ? isIdentity(faceRows, count) : count === 0 && faceCount(faces) === 0
}

/** Whether an element that is copied may still depend on numbers that have changed. */
function mayBeStale(draft: Draft, element: Element): boolean {
  const { name, count, properties } = element
  if (count === 0 || UNRELATED_ELEMENT.test(name)) return false
  const others = properties.filter((property) => !holdsVertexNumbers(element, property))
  if (others.length === properties.length) return !keepsItsPoints(draft) || !keepsItsFaces(draft)
  // Its vertex numbers are updated, but face numbers never are.
  const mayNumberFaces = (property: Property): boolean =>
    !property.type.isFloat && (!JOINING_ELEMENT.test(name) || /face/i.test(property.name))
  return others.some(mayNumberFaces) && !keepsItsFaces(draft)
}

/** Warns of an element that is not understood. `elements` are that element in each file. */
export function warnOfStaleNumbers(draft: Draft, elements: Element[], warn: Warn): void {
  if (!elements.some((element) => mayBeStale(draft, element))) return
  const subject = `the element ${quote(elements[0].name)}`
  warn(`${subject} was copied, and may refer to vertices or faces by their old numbers`)
}

/** Warns if the copied vertex records list their neighbours or faces by the old numbers. */
export function warnOfNeighborLists(draft: Draft, { properties }: Element, warn: Warn): void {
  if (keepsItsPoints(draft) && keepsItsFaces(draft)) return
  for (const { name, type, lengthType } of properties) {
    if (!lengthType || type.isFloat || !NEIGHBOR_LIST.test(name)) continue
    warn(`the list ${quote(name)} may hold vertex or face numbers, which were not renumbered`)
  }
}
