import { hashInt32 } from '../hash/hashes.js'
import { allocate } from '../table/allocate.js'
import { arenaFor, Buckets, entryOf, mayHold, NO_BUCKETS } from '../table/buckets.js'
import { fittedCapacity, grownCapacity } from '../table/capacity.js'
import { type Kept, packColumn, packList } from '../table/columns.js'
import { sameNumber } from '../values/coordinates.js'
import type { StoredVertex } from '../values/edge.js'
import { type Point, pointAt } from '../values/point.js'
import type { Snapper } from './snapper.js'
import { SoughtVertex } from './sought-vertex.js'

/** A vertex's record is its x, y and z and then its dimensions, so a comparison reads one place. */
const RECORD = 4
const DIMENSIONS = 3

const NO_RECORDS = new Float64Array(0)
const NO_USES = new Int32Array(0)
const scratch = /* @__PURE__ */ new SoughtVertex()

/**
 * Numbers the vertices of an edge table in the order that they come, and counts the ends at each. A
 * vertex goes with its last end. Its number is not given out again: the edge table has a hole for
 * each deleted edge, and when it closes its holes it calls `renumber`.
 */
export class Vertices {
  /** The number that the next vertex will get. */
  end = 0
  /** Present with a tolerance or a voxel. */
  readonly snapper: Snapper | undefined
  #buckets = NO_BUCKETS
  #uses: Int32Array = NO_USES
  /** Empty until the first point comes. */
  #records: Float64Array = NO_RECORDS
  /**
   * What each vertex is yielded as. A `Point` is made when it is first asked for, unless it has
   * more coordinates than a record holds.
   */
  #values: (StoredVertex | undefined)[] = []

  constructor(snapper?: Snapper) {
    this.snapper = snapper
  }

  /** Returns the number of the vertex that `sought` stands for, or -1, and notes it in `sought`. */
  find(sought: SoughtVertex): number {
    // No two vertices match each other. So an equal vertex is the only match, and needs no search.
    const equal = this.#findEqual(sought)
    sought.number = equal < 0 && this.snapper ? this.snapper.find(sought) : equal
    return sought.number
  }

  /** The hash of a vertex that has just been found or added. One that snapped has another's. */
  hashOf(sought: SoughtVertex): number {
    return this.snapper ? this.#buckets.hashes[sought.number] : sought.hash
  }

  /** Allocates all that `add` needs for `count` vertices of these dimensions. */
  makeRoom(count: number, dimensions: number): void {
    const needed = this.end + count
    const lacksRecords = dimensions > 0 && this.#records === NO_RECORDS
    if (needed > this.#uses.length || lacksRecords) {
      this.#copyColumns(this, this.end, grownCapacity(needed), lacksRecords)
    }
    this.snapper?.makeRoom(count, dimensions)
  }

  /** Allocates all that adding each vertex of `other` needs, one edge at a time. */
  makeRoomFor(other: Vertices): void {
    const kinds = new Set([0])
    for (let at = DIMENSIONS; at < other.#records.length; at += RECORD)
      kinds.add(other.#records[at])
    // An edge makes room for both of its ends, even if they turn out to be one vertex.
    for (const dimensions of kinds) this.makeRoom(other.end + 1, dimensions)
  }

  /** Numbers a vertex that `find` has missed. There must be room for it. */
  add(sought: SoughtVertex): void {
    const { coordinates, dimensions, hash } = sought
    const vertex = this.end++
    this.#buckets.occupy(this.#buckets.vacancyFor(hash), hash, vertex)
    sought.number = vertex
    if (dimensions === 0) {
      this.#values.push(sought.given)
      return
    }
    const records = this.#records
    const at = RECORD * vertex
    records[at] = coordinates[0]
    records[at + 1] = coordinates[1]
    records[at + 2] = coordinates[2]
    records[at + DIMENSIONS] = dimensions
    this.#values.push(dimensions > 3 ? pointAt(coordinates, 0, dimensions) : undefined)
    this.snapper?.add(sought)
  }

  /** Returns the number of a vertex that is an int32, after adding it if it is new. */
  internInt32(value: number): number {
    scratch.read(value, false)
    if (this.find(scratch) < 0) {
      this.makeRoom(1, 0)
      this.add(scratch)
    }
    return scratch.number
  }

  /** Counts one more end at a vertex. */
  retain(vertex: number): void {
    this.#uses[vertex]++
  }

  /** Counts one end fewer, and deletes the vertex if that was its last. */
  release(vertex: number): void {
    if (--this.#uses[vertex] > 0) return
    this.snapper?.remove(this.load(vertex, scratch))
    this.#buckets.vacate(vertex)
    this.#values[vertex] = undefined
    if (this.#records !== NO_RECORDS) this.#records[RECORD * vertex + DIMENSIONS] = 0
    // It now equals nothing, but growth gives it a slot again. With its old hash, a vertex that came
    // and went many times would crowd those slots together.
    this.#buckets.hashes[vertex] = hashInt32(vertex)
  }

  valueAt(vertex: number): StoredVertex {
    return this.#values[vertex] ?? this.#makePoint(vertex)
  }

  /** Makes `sought` stand for a stored vertex, without hashing it again. */
  load(vertex: number, sought: SoughtVertex): SoughtVertex {
    const records = this.#records
    const at = RECORD * vertex
    const dimensions = records === NO_RECORDS ? 0 : records[at + DIMENSIONS] | 0
    sought.given = dimensions === 0 ? this.#values[vertex] : undefined
    sought.dimensions = dimensions
    sought.hash = this.#buckets.hashes[vertex]
    if (dimensions === 0) return sought
    const { coordinates } = sought
    coordinates[0] = records[at]
    coordinates[1] = records[at + 1]
    coordinates[2] = records[at + 2]
    if (dimensions > 3) coordinates.set((this.#values[vertex] as Point).higher, 3)
    return sought
  }

  /** Whether a point differs in the sign of a zero from the equal vertex that it was found as. */
  differsInSign({ coordinates, dimensions, number }: SoughtVertex): boolean {
    for (let axis = 0; axis < dimensions; axis++) {
      if (coordinates[axis] !== 0) continue
      if (!Object.is(coordinates[axis], this.#coordinateOf(number, axis))) return true
    }
    return false
  }

  clone(): Vertices {
    const copy = new Vertices(this.snapper?.clone((vertex) => vertex))
    copy.#copyColumns(this, this.end, fittedCapacity(this.end), false)
    copy.#values = this.#values.slice()
    copy.end = this.end
    return copy
  }

  /**
   * Returns a copy with just the vertices at the first `count` of `ends`, numbered again from 0, and
   * rewrites those ends to match.
   */
  renumber(ends: Int32Array, count: number): Vertices {
    const kept = allocate(Int32Array, Math.min(count, this.end))
    /** The new number of each vertex plus one, or 0 until it has one. */
    const numbers = allocate(Int32Array, this.end)
    let size = 0
    for (let end = 0; end < count; end++) {
      const vertex = ends[end]
      if (numbers[vertex] === 0) {
        kept[size++] = vertex
        numbers[vertex] = size
      }
      ends[end] = numbers[vertex] - 1
    }
    const copy = new Vertices(this.snapper?.clone((vertex) => numbers[vertex] - 1))
    copy.#copyColumns(this, kept.subarray(0, size), fittedCapacity(size), false)
    copy.#values = packList(this.#values, 1, kept.subarray(0, size))
    copy.end = size
    copy.#uses.fill(0)
    for (let end = 0; end < count; end++) copy.retain(ends[end])
    return copy
  }

  #findEqual(sought: SoughtVertex): number {
    const { hash } = sought
    const { slots, mask } = this.#buckets
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      if (!mayHold(slots[slot], hash, mask)) continue
      const vertex = entryOf(slots[slot], mask)
      if (this.#equals(vertex, sought)) return vertex
    }
    return -1
  }

  #equals(vertex: number, { given, dimensions, coordinates }: SoughtVertex): boolean {
    if (dimensions === 0) {
      const name = this.#values[vertex]
      return name === given || Object.is(name, given)
    }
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

  #coordinateOf(vertex: number, axis: number): number {
    if (axis < 3) return this.#records[RECORD * vertex + axis]
    return (this.#values[vertex] as Point).higher[axis - 3]
  }

  #makePoint(vertex: number): Point {
    const at = RECORD * vertex
    const point = pointAt(this.#records, at, this.#records[at + DIMENSIONS])
    this.#values[vertex] = point
    return point
  }

  /** Takes copies of the typed columns of `source`. If it throws, it has changed nothing. */
  #copyColumns(source: Vertices, kept: Kept, capacity: number, addsRecords: boolean): void {
    const hadRecords = source.#records !== NO_RECORDS
    const hasRecords = hadRecords || addsRecords
    const arena = arenaFor(capacity, hasRecords ? 8 * RECORD + 4 : 4)
    const records = hasRecords ? arena.column(Float64Array, RECORD * capacity) : NO_RECORDS
    if (hadRecords) packColumn(source.#records, RECORD, kept, records)
    const uses = packColumn(source.#uses, 1, kept, arena.column(Int32Array, capacity))
    this.#buckets = new Buckets(capacity, arena).copyFrom(source.#buckets, kept)
    this.#records = records
    this.#uses = uses
  }
}
