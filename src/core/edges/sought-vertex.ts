import { hashCoordinates, hashNumber, hashString } from '../hash/hashes.js'
import { MAX_DIMENSIONS } from '../values/coordinates.js'
import type { StoredVertex } from '../values/edge.js'
import { Point, pointAt } from '../values/point.js'
import { readPointFor } from '../values/spellings.js'

/**
 * A vertex that is being looked up or added. It is read once from the caller's value, and the same
 * object is used again for the next one, so a lookup allocates nothing.
 */
export class SoughtVertex {
  /** The number, the string or the `Point` that was given. A point in another form has none. */
  given: StoredVertex | undefined = undefined
  /** 0 for a number or a string. */
  dimensions = 0
  /** A point has at least three here: the ones that it lacks are 0. */
  readonly coordinates: Float64Array = new Float64Array(MAX_DIMENSIONS)
  hash = 0
  /** Its number in the `Vertices` that last looked for it, or -1 if it was absent there. */
  number = -1

  /** Returns whether `value` is a vertex. */
  read(value: unknown, ignoresZ: boolean): boolean {
    if (typeof value === 'string') return this.#setName(value, hashString(value))
    // An `Int32Array` of ends has no -0, so no other form of a number may keep one.
    if (typeof value === 'number') return this.#setName(value + 0, hashNumber(value))
    const { coordinates } = this
    const dimensions = readPointFor(ignoresZ, value, coordinates)
    if (dimensions < (ignoresZ ? 2 : 1)) return false
    if (dimensions < 3) coordinates[2] = 0
    if (dimensions < 2) coordinates[1] = 0
    this.given = value instanceof Point && value.dimensions === dimensions ? value : undefined
    this.dimensions = dimensions
    this.hash = hashCoordinates(coordinates, 0, dimensions)
    return true
  }

  /** The vertex as a collection yields it. */
  toStored(): StoredVertex {
    return this.given ?? pointAt(this.coordinates, 0, this.dimensions)
  }

  #setName(name: number | string, hash: number): true {
    this.given = name
    this.dimensions = 0
    this.hash = hash
    return true
  }
}

export interface SoughtEdge {
  readonly a: SoughtVertex
  readonly b: SoughtVertex
}

/**
 * The pairs that are not in use. A getter or a callback of the user's may look up another edge in
 * the middle of a call, so each call borrows a pair of its own. One that throws need not return it.
 */
const spare: SoughtEdge[] = []

export function borrowEdge(): SoughtEdge {
  return spare.pop() ?? { a: new SoughtVertex(), b: new SoughtVertex() }
}

export function returnEdge(edge: SoughtEdge): void {
  spare.push(edge)
}
