import { hashCoordinates, hashNumber, hashString } from '../hash/hashes.js'
import { MAX_DIMENSIONS } from '../values/coordinates.js'
import type { StoredVertex } from '../values/edge.js'
import { Point, pointAt } from '../values/point.js'
import { readPointFor } from '../values/spellings.js'

/** Stands in for the number of a vertex that a `Vertices` does not have. */
export const NO_VERTEX = -1

/**
 * A vertex that is being looked up or added. It is read once from the caller's value, and the same
 * object is used again for the next one, so a lookup makes no `Point`.
 */
export class SoughtVertex {
  /** The number, the string or the `Point` that was given. A point in another form has none. */
  given: StoredVertex | undefined = undefined
  /** 0 for a number or a string. */
  dimensions = 0
  /** A point's coordinates, padded with zeros to at least three. A number is stored as x. */
  readonly coordinates: Float64Array = new Float64Array(MAX_DIMENSIONS)
  hash = 0
  /** Its number in the `Vertices` that last looked for it. */
  number = NO_VERTEX

  /** Returns whether `value` is a vertex. */
  read(value: unknown, ignoresZ: boolean): boolean {
    const { coordinates } = this
    let dimensions = 0
    if (typeof value === 'string') {
      this.given = value
      this.hash = hashString(value)
    } else if (typeof value === 'number') {
      // An `Int32Array` of ends has no -0, so no other form of a number may keep one.
      this.given = coordinates[0] = value + 0
      this.hash = hashNumber(value)
    } else {
      dimensions = readPointFor(ignoresZ, value, coordinates)
      if (dimensions < (ignoresZ ? 2 : 1)) return false
      this.given = value instanceof Point && value.dimensions === dimensions ? value : undefined
      this.hash = hashCoordinates(coordinates, 0, dimensions)
    }
    if (dimensions < 3) coordinates[2] = 0
    if (dimensions < 2) coordinates[1] = 0
    this.dimensions = dimensions
    return true
  }

  /** Whether the `Vertices` that last looked for it lacks it. Strings are not kept there. */
  isAbsent(): boolean {
    return this.number === NO_VERTEX && typeof this.given !== 'string'
  }

  /** The vertex as a collection yields it. */
  toStored(): StoredVertex {
    return this.given ?? pointAt(this.coordinates, 0, this.dimensions)
  }
}

export class SoughtEdge {
  readonly a: SoughtVertex = new SoughtVertex()
  readonly b: SoughtVertex = new SoughtVertex()
  hash = 0
}

/**
 * The edges that are not in use. A getter or a callback of the user's may look up another edge in
 * the middle of a call, so each call borrows one of its own. A call that throws need not return it.
 */
const spare: SoughtEdge[] = []
const MOST_SPARE = 4

export function borrowEdge(): SoughtEdge {
  return spare.pop() ?? new SoughtEdge()
}

export function returnEdge(edge: SoughtEdge): void {
  if (spare.length < MOST_SPARE) spare.push(edge)
}
