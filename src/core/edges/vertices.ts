import { allocate } from '../table/allocate.js'
import { arenaFor, Buckets, entryOf, mayHold, NO_BUCKETS } from '../table/buckets.js'
import { fittedCapacity, grownCapacity } from '../table/capacity.js'
import { countOf, type Kept, packColumn, packList } from '../table/columns.js'
import { sameNumber } from '../values/coordinates.js'
import type { StoredVertex } from '../values/edge.js'
import { type Point, pointAt } from '../values/point.js'
import type { Snapper } from './snapper.js'
import { NO_VERTEX, type SoughtVertex } from './sought-vertex.js'

/**
 * A vertex's record is its x, y and z and then its dimensions, so a comparison reads one place. A
 * number is an x with 0 dimensions.
 */
const RECORD = 4
const DIMENSIONS = 3

const NO_RECORDS = new Float64Array(0)

/**
 * Stores the points and numbers that edges end at, each once, and numbers them in the order that they
 * come. None is ever deleted. When too many have no edge left, the table takes a `renumbered` copy.
 */
export class Vertices {
  /** The number that the next vertex will get. */
  end = 0
  /** Whether two tables may be using these. Each must then take a `clone` before it adds one. */
  isShared = false
  /** Present with a tolerance or a voxel. */
  readonly snapper: Snapper | undefined
  #buckets = NO_BUCKETS
  #records: Float64Array = NO_RECORDS
  /** Each is made when it is first asked for, unless it has more coordinates than a record holds. */
  #points: (Point | undefined)[] = []

  constructor(snapper?: Snapper) {
    this.snapper = snapper
  }

  get capacity(): number {
    return this.#records.length / RECORD
  }

  /** Returns the number of the vertex that `sought` stands for, and notes it in `sought`. */
  find(sought: SoughtVertex): number {
    const { snapper } = this
    const equal = typeof sought.given === 'string' ? NO_VERTEX : this.#findEqual(sought)
    // No two vertices with edges match each other. So an equal one is the only match.
    const needsSearch = snapper && (equal === NO_VERTEX || !snapper.isInUse(equal))
    sought.number = needsSearch ? snapper.find(sought) : equal
    return sought.number
  }

  hashAt(vertex: number): number {
    return this.#buckets.hashes[vertex]
  }

  equals(vertex: number, { dimensions, coordinates }: SoughtVertex): boolean {
    const records = this.#records
    const at = RECORD * vertex
    if (records[at + DIMENSIONS] !== dimensions) return false
    for (let axis = 3; axis < dimensions; axis++) {
      if (!sameNumber(this.#coordinateOf(vertex, axis), coordinates[axis])) return false
    }
    return (
      sameNumber(records[at], coordinates[0]) &&
      sameNumber(records[at + 1], coordinates[1]) &&
      sameNumber(records[at + 2], coordinates[2])
    )
  }

  /** Allocates all that `count` more vertices of these dimensions need. */
  makeRoom(count: number, dimensions: number): void {
    const needed = this.end + count
    if (needed > this.capacity) this.#copyColumns(this, this.end, grownCapacity(needed))
    this.snapper?.makeRoom(count, dimensions)
  }

  /** The dimensions that occur among the vertices. */
  allDimensions(): Set<number> {
    const found = new Set<number>()
    for (let i = 0; i < this.end; i++) found.add(this.#records[RECORD * i + DIMENSIONS])
    return found
  }

  /** Allocates all that `addEnd` needs for the two ends of an edge. */
  makeRoomForEnds(a: SoughtVertex, b: SoughtVertex): void {
    if (typeof a.given !== 'string') this.makeRoom(2, a.dimensions)
    if (typeof b.given !== 'string') this.makeRoom(2, b.dimensions)
  }

  /**
   * Finds or adds the vertex at an end of a new edge, and notes its number in `end`. Returns what the
   * table must keep to yield that end as it was given, if `valueAt` would not.
   */
  addEnd(end: SoughtVertex): StoredVertex | undefined {
    const { given } = end
    if (typeof given === 'string') {
      end.number = NO_VERTEX
      return given
    }
    const isNew = this.find(end) === NO_VERTEX
    if (isNew) this.#add(end)
    this.snapper?.retain(end)
    // An end that snaps is yielded as the vertex that it snapped to.
    if (end.dimensions === 0 || (this.snapper && !isNew)) return undefined
    return given || (!isNew && this.#differsInSign(end)) ? end.toStored() : undefined
  }

  valueAt(vertex: number): number | Point {
    const known = this.#points[vertex]
    if (known) return known
    const at = RECORD * vertex
    const dimensions = this.#records[at + DIMENSIONS]
    if (dimensions === 0) return this.#records[at]
    const point = pointAt(this.#records, at, dimensions)
    this.#points[vertex] = point
    return point
  }

  /** Makes `sought` stand for a stored vertex. */
  load(vertex: number, sought: SoughtVertex): SoughtVertex {
    const records = this.#records
    const at = RECORD * vertex
    const dimensions = records[at + DIMENSIONS] | 0
    const { coordinates } = sought
    coordinates[0] = records[at]
    coordinates[1] = records[at + 1]
    coordinates[2] = records[at + 2]
    if (dimensions > 3) coordinates.set((this.#points[vertex] as Point).higher, 3)
    sought.given = dimensions === 0 ? records[at] : undefined
    sought.dimensions = dimensions
    sought.hash = this.hashAt(vertex)
    sought.number = vertex
    return sought
  }

  /** Returns these vertices for use in a second table. A snapper's counts belong to one table. */
  share(): Vertices {
    if (this.snapper) return this.clone()
    this.isShared = true
    return this
  }

  clone(): Vertices {
    return this.#copy(this.end, (vertex) => vertex)
  }

  /**
   * Returns a copy with just the vertices at the first `count` of `ends`, numbered again from 0, and
   * rewrites those ends to match.
   */
  renumbered(ends: Int32Array | Float64Array, count: number): Vertices {
    const kept = allocate(Int32Array, count)
    /** The new number of each vertex plus one, or 0 until it has one. */
    const numbers = allocate(Int32Array, this.end)
    let size = 0
    for (let end = 0; end < count; end++) {
      const vertex = ends[end]
      if (vertex === NO_VERTEX) continue
      if (numbers[vertex] === 0) {
        kept[size++] = vertex
        numbers[vertex] = size
      }
      ends[end] = numbers[vertex] - 1
    }
    return this.#copy(kept.subarray(0, size), (vertex) => numbers[vertex] - 1)
  }

  #add(sought: SoughtVertex): void {
    const { coordinates, dimensions, hash } = sought
    // With a snapper, `find` misses an equal vertex that has no edge. Its place is used again.
    let vertex = this.snapper ? this.#findEqual(sought) : NO_VERTEX
    if (vertex === NO_VERTEX) {
      vertex = this.end++
      this.#buckets.occupy(this.#buckets.vacancyFor(hash), hash, vertex)
    }
    const records = this.#records
    const at = RECORD * vertex
    records[at] = coordinates[0]
    records[at + 1] = coordinates[1]
    records[at + 2] = coordinates[2]
    records[at + DIMENSIONS] = dimensions
    this.#points[vertex] = dimensions > 3 ? pointAt(coordinates, 0, dimensions) : undefined
    sought.number = vertex
  }

  /** Whether a point differs in the sign of a zero from the equal vertex that it was found as. */
  #differsInSign({ coordinates, dimensions, number }: SoughtVertex): boolean {
    for (let axis = 0; axis < dimensions; axis++) {
      if (coordinates[axis] !== 0) continue
      if (!Object.is(coordinates[axis], this.#coordinateOf(number, axis))) return true
    }
    return false
  }

  #findEqual(sought: SoughtVertex): number {
    const { hash } = sought
    const { slots, mask } = this.#buckets
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!mayHold(slots[slot], hash, mask)) continue
      const vertex = entryOf(slots[slot], mask)
      if (this.equals(vertex, sought)) return vertex
    }
    return NO_VERTEX
  }

  #coordinateOf(vertex: number, axis: number): number {
    if (axis < 3) return this.#records[RECORD * vertex + axis]
    return (this.#points[vertex] as Point).higher[axis - 3]
  }

  #copy(kept: Kept, renumber: (vertex: number) => number): Vertices {
    const copy = new Vertices(this.snapper?.copy(kept, renumber))
    copy.end = countOf(kept)
    copy.#copyColumns(this, kept, fittedCapacity(copy.end))
    copy.#points = packList(this.#points, 1, kept)
    return copy
  }

  /** Takes copies of the records and buckets of `source`. If it throws, it has changed nothing. */
  #copyColumns(source: Vertices, kept: Kept, capacity: number): void {
    const arena = arenaFor(capacity, 8 * RECORD)
    const records = arena.column(Float64Array, RECORD * capacity)
    packColumn(source.#records, RECORD, kept, records)
    this.#buckets = new Buckets(capacity, arena).copyFrom(source.#buckets, kept)
    this.#records = records
  }
}
