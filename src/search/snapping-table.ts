import { EdgeTable } from '../table/edge-table.js'
import type { PointKeys } from '../table/point-keys.js'
import { type Edge, type Ends, readVertex, type StoredVertex } from '../values/edge.js'
import { pointKeysFor } from './tolerant-table.js'

/**
 * Edges whose ends, if they are points, snap to the vertices now present. A vertex counts the ends
 * that it is, and goes with the last of them.
 */
export class SnappingTable extends EdgeTable {
  /** The vertices that are points, by their dimensions. Each has its count as its value. */
  private vertices = new Map<number, PointKeys>()

  override vertexFor(value: unknown): StoredVertex | undefined {
    const vertex = readVertex(value)
    if (typeof vertex !== 'object') return vertex
    const table = this.vertices.get(vertex.dimensions)
    const entry = table?.find(vertex) ?? -1
    return entry < 0 ? undefined : table?.keyAt(entry)
  }

  override canonical(key: unknown): Edge {
    const [a, b] = this.hold(key)
    const from = this.vertexFor(a) ?? a
    return super.canonical([from, this.vertexFor(b) ?? (this.meet(from, b) ? from : b)])
  }

  override allowHoles(): Uint8Array {
    for (const table of this.vertices.values()) table.allowHoles()
    return super.allowHoles()
  }

  override trim(): void {
    super.trim()
    for (const table of this.vertices.values()) table.trim()
  }

  protected override findEnds(ends: Ends | undefined): number {
    const a = this.vertexFor(ends?.[0])
    const b = this.vertexFor(ends?.[1])
    return a === undefined || b === undefined ? -1 : super.findEnds([a, b])
  }

  protected override insertEnds([a, b]: Ends, value: unknown): number {
    for (const end of [a, b]) {
      this.widenFor(end)
      if (typeof end === 'object') this.tableFor(end.dimensions).makeRoom(2)
    }
    this.makeRoom(1)
    const { size } = this
    const ends: Ends = [this.snap(a), this.snap(b)]
    const entry = super.insertEnds(ends, value)
    if (this.size > size) for (const end of ends) this.count(end, 1)
    return entry
  }

  protected override blank(): SnappingTable {
    return new SnappingTable(this.directed, this.matching)
  }

  protected override packKeys(source: this, capacity: number): void {
    const vertices =
      source === this
        ? this.vertices
        : new Map(Array.from(source.vertices, ([dimensions, table]) => [dimensions, table.clone()]))
    super.packKeys(source, capacity)
    this.vertices = vertices
  }

  protected override release(entry: number): void {
    this.count(this.vertexAt(2 * entry), -1)
    this.count(this.vertexAt(2 * entry + 1), -1)
    super.release(entry)
  }

  /** The vertex that `end` stands for, which it becomes itself if there is none. */
  private snap(end: StoredVertex): StoredVertex {
    if (typeof end !== 'object') return end
    const table = this.tableFor(end.dimensions)
    return table.keyAt(table.insert(end, 0))
  }

  private count(vertex: StoredVertex, change: number): void {
    if (typeof vertex !== 'object') return
    const table = this.tableFor(vertex.dimensions)
    const entry = table.find(vertex)
    const counts = table.values as number[]
    counts[entry] += change
    if (counts[entry] === 0) table.erase(entry)
  }

  /** Whether `b` would snap to `a`, were that the only vertex. */
  private meet(a: StoredVertex, b: StoredVertex): boolean {
    if (typeof a !== 'object') return false
    const alone = pointKeysFor(a.dimensions, this.matching)
    alone.insert(a)
    return alone.find(b) >= 0
  }

  private tableFor(dimensions: number): PointKeys {
    let table = this.vertices.get(dimensions)
    if (!table) {
      table = pointKeysFor(dimensions, this.matching)
      table.values = []
      this.vertices.set(dimensions, table)
    }
    return table
  }
}
