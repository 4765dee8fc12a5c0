/** Sorts a result into the layers that the view draws and the legend lists. */

import { gather, match } from 'pointset'
import { type Cloud, type Faces, faceEdges, type KeptCloud } from 'pointset/io'
import { type Frame, isFiniteAt, type Positions, place } from './frame.js'
import type { Operation } from './protocol.js'
import { trianglesOf } from './triangles.js'

export type LayerName =
  | 'surface'
  | 'boundary'
  | 'nonManifold'
  | 'kept'
  | 'keptFromA'
  | 'loose'
  | 'added'
  | 'removed'
  | 'repeats'
  | 'otherRemoved'
  | 'fileB'

interface LayerBase {
  name: LayerName
  /** The number in the legend. It includes what is not finite, which the arrays leave out. */
  count: number
  startsHidden?: boolean
  /** An intersection or a subtraction has the kept points as its subject, on a backdrop of the rest. */
  role?: 'subject' | 'backdrop'
}

export interface PointLayer extends LayerBase {
  kind: 'points'
  arrays: { positions: Float32Array; shades: Uint8Array }
  /** Whether these points lie on kept ones, which would hide them if they were drawn in front. */
  coincides?: boolean
}

export interface EdgeLayer extends LayerBase {
  kind: 'edges'
  arrays: { positions: Float32Array }
}

export interface SurfaceLayer extends LayerBase {
  kind: 'surface'
  arrays: { positions: Float32Array; triangles: Uint32Array }
}

export type Layer = PointLayer | EdgeLayer | SurfaceLayer

/** Some of the points of a cloud. */
interface Part {
  positions: Positions
  rows: Uint32Array
}

const NOT_KEPT: LayerName[] = ['removed', 'repeats', 'otherRemoved', 'fileB']
/** In the first view, points this close cover the same pixels. It is in the frame's units. */
const COINCIDENCE_DISTANCE = 0.0003
const COINCIDENCE_SAMPLE_SIZE = 1000

export function layersOf(
  operation: Operation,
  [a, b]: Cloud[],
  kept: KeptCloud,
  frame: Frame,
): Layer[] {
  const isUnion = operation === 'union'
  const isComparison = operation === 'intersect' || operation === 'subtract'
  const isKept = new Uint8Array(a.count + (b?.count ?? 0))
  for (let i = 0; i < kept.count; i++) isKept[kept.index[i]] = 1
  const removed = [partOf(a, (i) => !isKept[i])]
  if (isUnion) removed.push(partOf(b, (i) => !isKept[a.count + i]))

  // A vertex of a face is drawn as part of the surface, and not as a point.
  const isCorner = new Uint8Array(kept.count)
  for (const vertex of kept.faces?.indices ?? []) isCorner[vertex] = 1
  const fromA = partOf(kept, (i) => !isCorner[i] && kept.index[i] < a.count)
  const fromB = partOf(kept, (i) => !isCorner[i] && kept.index[i] >= a.count)

  const layers: Layer[] = []
  if (kept.faces?.indices.length) {
    layers.push(
      ...meshLayers(kept, kept.faces, frame),
      pointLayer('loose', [fromA], frame),
      ...removedVertexLayers(removed, kept, frame),
    )
  } else {
    const keptLayer = pointLayer(isUnion ? 'keptFromA' : 'kept', [fromA], frame)
    const removedLayer = pointLayer('removed', removed, frame)
    const coincides = !isComparison && coincide(removedLayer, keptLayer)
    layers.push(keptLayer, { ...removedLayer, coincides })
  }
  if (isUnion) layers.push(pointLayer('added', [fromB], frame))
  else if (b) layers.push(pointLayer('fileB', [partOf(b, () => true)], frame))
  if (isComparison) {
    for (const layer of layers) layer.role = NOT_KEPT.includes(layer.name) ? 'backdrop' : 'subject'
  }
  // An empty layer of edges stays in the legend, where it tells that the mesh has no such fault.
  return layers.filter(({ kind, count }) => count > 0 || kind === 'edges')
}

function rowsWhere(count: number, test: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(count)
  let length = 0
  for (let i = 0; i < count; i++) if (test(i)) rows[length++] = i
  return rows.subarray(0, length)
}

function partOf({ positions, count }: Cloud, test: (row: number) => boolean): Part {
  return { positions, rows: rowsWhere(count, test) }
}

/** Keeps the points of a part whose position in `rows` passes a test. */
function filterPart({ positions, rows }: Part, test: (k: number) => boolean): Part {
  return { positions, rows: gather(rows, rowsWhere(rows.length, test)) }
}

const sizeOf = (parts: Part[]): number => parts.reduce((sum, { rows }) => sum + rows.length, 0)

/** The layer's points are shuffled, so that the first few thousand are an even sample of all. */
function pointLayer(name: LayerName, parts: Part[], frame: Frame): PointLayer {
  const finite = parts.map((part) =>
    filterPart(part, (k) => isFiniteAt(part.positions, part.rows[k])),
  )
  const drawn = sizeOf(finite)
  const placed = new Float32Array(3 * drawn)
  const step = shufflingStep(drawn)
  let at = 0
  for (const { positions, rows } of finite) {
    for (let k = 0; k < rows.length; k++) {
      place(frame, positions, rows[k], placed, at)
      at += at + step < drawn ? step : step - drawn
    }
  }
  const arrays = { positions: placed, shades: shadesOf(placed, frame) }
  return { name, kind: 'points', count: sizeOf(parts), arrays }
}

/**
 * Returns a step that visits each of `count` places once, modulo `count`. A step near the golden
 * section of `count` spreads the visits most evenly.
 */
function shufflingStep(count: number): number {
  const gcd = (x: number, y: number): number => (y === 0 ? x : gcd(y, x % y))
  let step = Math.round(count * 0.618)
  while (gcd(step, count) !== 1) step++
  return step
}

/** Gives each point a grey that gets lighter with height, which makes the relief visible. */
function shadesOf(positions: Float32Array, { size, upAxis }: Frame): Uint8Array {
  const shades = new Uint8Array(positions.length)
  const perUnit = 1 / (size[upAxis] || Infinity)
  for (let at = 0; at < positions.length; at += 3) {
    const height = Math.min(Math.max(0.5 + positions[at + upAxis] * perUnit, 0), 1)
    shades[at] = shades[at + 1] = shades[at + 2] = 70 + 185 * height
  }
  return shades
}

/**
 * Tells whether most removed points lie on a kept one. If there are fewer of them than kept points,
 * they are drawn in front anyway, so the search is skipped.
 */
function coincide(removed: PointLayer, kept: PointLayer): boolean {
  if (removed.count < kept.count) return false
  const sample = removed.arrays.positions.subarray(0, 3 * COINCIDENCE_SAMPLE_SIZE)
  const matches = match(sample, kept.arrays.positions, { tolerance: COINCIDENCE_DISTANCE })
  return matches.filter((target) => target >= 0).length > matches.length / 2
}

/**
 * Splits a mesh's removed vertices into exact repeats of a kept vertex, and the others. STL stores
 * a vertex again for each of its triangles, which is no fault, so many repeats start hidden.
 */
function removedVertexLayers(removed: Part[], kept: Cloud, frame: Frame): PointLayer[] {
  const repeats: Part[] = []
  const others: Part[] = []
  for (const part of removed) {
    const twins = match(gather(part.positions, part.rows, 3), kept.positions)
    repeats.push(filterPart(part, (k) => twins[k] >= 0))
    others.push(filterPart(part, (k) => twins[k] < 0))
  }
  return [
    { ...pointLayer('repeats', repeats, frame), startsHidden: sizeOf(repeats) > kept.count / 10 },
    pointLayer(sizeOf(repeats) > 0 ? 'otherRemoved' : 'removed', others, frame),
  ]
}

function meshLayers(mesh: Cloud, faces: Faces, frame: Frame): Layer[] {
  const positions = new Float32Array(3 * mesh.count)
  for (let i = 0; i < mesh.count; i++) place(frame, mesh.positions, i, positions, i)
  const { edges, counts } = faceEdges(mesh)
  const edgeLayer = (name: LayerName, test: (uses: number) => boolean): EdgeLayer => {
    const rows = rowsWhere(counts.length, (edge) => test(counts[edge]))
    const drawn = rows.filter((edge) =>
      [0, 1].every((end) => isFiniteAt(positions, edges[2 * edge + end])),
    )
    const ends = gather(positions, gather(edges, drawn, 2), 3)
    return { name, kind: 'edges', count: rows.length, arrays: { positions: ends } }
  }
  const arrays = { positions, triangles: trianglesOf(faces, positions) }
  return [
    { name: 'surface', kind: 'surface', count: faces.offsets.length - 1, arrays },
    edgeLayer('boundary', (uses) => uses === 1),
    edgeLayer('nonManifold', (uses) => uses > 2),
  ]
}
