/** Finds the properties that hold vertex numbers, which must change when vertices are removed. */

import { type Draft, keepsItsPoints } from '../../draft.js'
import { quote } from '../../errors.js'
import { cursorOf, type Property } from '../bytes/block.js'
import { firstRowsOf } from '../bytes/records.js'
import { type Element, isPly, readRecord, refersToVertices } from './read.js'

/** Elements whose records join vertices, and the short names of their ends, as CGAL writes them. */
const JOINING_ELEMENT = /^((half_?)?edge|line|face|triangle|tetra(hedron)?)s?$/i
const END_NAME = /^(v\d|source|target)$/i

/** Elements whose integers are known not to be vertex numbers. */
const UNRELATED_ELEMENT = /^(camera|material)$/i
const NEIGHBOR_LIST = /vert|face|edge|neighbo/i

export function holdsVertexNumbers(element: Element, property: Property): boolean {
  if (refersToVertices(property)) return true
  return (
    JOINING_ELEMENT.test(element.name) && END_NAME.test(property.name) && !property.type.isFloat
  )
}

/** Warns of the data that is copied unchanged, although it may depend on the old vertex numbers. */
export function warnOfStaleNumbers(
  draft: Draft,
  file: number,
  element: Element,
  warn: (message: string) => void,
): void {
  const source = draft.sources[file]
  if (!isPly(source) || keepsItsPoints(draft) || UNRELATED_ELEMENT.test(element.name)) return
  if (element.properties.some((property) => holdsVertexNumbers(element, property))) return
  const subject = `the element ${quote(element.name)}`
  const suspects = suspectProperties(draft, file, element).map(({ name }) => quote(name))
  if (suspects.length > 0) {
    warn(`${subject} may hold vertex numbers in ${suspects.join(', ')}, which were not renumbered`)
  } else if (element.count === source.count && source.count > 1 && element.properties.length > 0) {
    warn(`${subject} has one record for each original vertex, and was not changed to match`)
  }
}

/**
 * Finds the integer properties whose values could all be vertex numbers, if any of those have
 * changed.
 */
function suspectProperties(draft: Draft, file: number, element: Element): Property[] {
  const { properties } = element
  const vertexCount = draft.sources[file].count
  const places = draft.places().subarray(firstRowsOf(draft.sources)[file])
  const isPossible = properties.map(({ type }) => !type.isFloat)
  const hasChanged = properties.map(() => false)
  const cursor = cursorOf(element)
  for (let row = 0; row < element.count && isPossible.includes(true); row++) {
    readRecord(element, row, cursor).forEach((values, p) => {
      for (const value of values.map(Number)) {
        if (value < -1 || value >= vertexCount) isPossible[p] = false
        else if (value >= 0 && places[value] !== value) hasChanged[p] = true
      }
    })
  }
  return properties.filter((_, p) => isPossible[p] && hasChanged[p])
}

/** Warns if the copied vertex records list their neighbours or faces by the old numbers. */
export function warnOfNeighborLists(
  draft: Draft,
  { properties }: Element,
  warn: (message: string) => void,
): void {
  if (keepsItsPoints(draft)) return
  for (const { name, type, lengthType } of properties) {
    if (!lengthType || type.isFloat || !NEIGHBOR_LIST.test(name)) continue
    warn(`the list ${quote(name)} may hold vertex or face numbers, which were not renumbered`)
  }
}
