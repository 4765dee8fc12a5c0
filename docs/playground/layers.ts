/** Sorts a result into the layers that the view draws and its legend lists. */

import earcut from 'earcut'
import { gather, match } from 'pointset'
import { faceEdges } from 'pointset/io'
import { isFiniteAt, place } from './frame.js'

const TRIANGLE = [0, 1, 2]

/** A layer is `{ name, kind, count, arrays, isHidden? }`. Its arrays hold only what is finite. */
export function layersOf(operation, [a, b], kept, frame) {
  const isKept = new Uint8Array(a.count + (b?.count ?? 0))
  for (let i = 0; i < kept.count; i++) isKept[kept.index[i]] = 1
  const removed = [partOf(a, (i) => !isKept[i])]
  if (operation === 'union') removed.push(partOf(b, (i) => !isKept[a.count + i]))

  const isMesh = kept.faces?.indices.length > 0
  const isCorner = new Uint8Array(kept.count)
  if (isMesh) for (const vertex of kept.faces.indices) isCorner[vertex] = 1
  const layers = [
    ...(isMesh ? meshLayers(kept, frame) : []),
    pointLayer('kept', [partOf(kept, (i) => !isCorner[i] && kept.index[i] < a.count)], frame),
    ...(isMesh ? weldLayers(removed, kept, frame) : [pointLayer('removed', removed, frame)]),
  ]
  if (operation === 'union') {
    const added = partOf(kept, (i) => !isCorner[i] && kept.index[i] >= a.count)
    layers.push(pointLayer('added', [added], frame))
  } else if (b) {
    layers.push(pointLayer('other', [partOf(b, () => true)], frame))
  }
  // That a mesh has no open or crowded edge is worth saying.
  return layers.filter(({ kind, count }) => count > 0 || kind === 'edges')
}

function rowsWhere(count, test) {
  const rows = new Uint32Array(count)
  let length = 0
  for (let i = 0; i < count; i++) if (test(i)) rows[length++] = i
  return rows.subarray(0, length)
}

/** The finite points of a cloud that pass a test. */
function partOf({ positions, count }, test) {
  return { positions, rows: rowsWhere(count, (i) => test(i) && isFiniteAt(positions, i)) }
}

/** The points come in a scattered order, so that any start of them is an even sample. */
function pointLayer(name, parts, frame) {
  const count = parts.reduce((sum, { rows }) => sum + rows.length, 0)
  const placed = new Float32Array(3 * count)
  const step = scatteringStep(count)
  let at = 0
  for (const { positions, rows } of parts) {
    for (let k = 0; k < rows.length; k++) {
      place(frame, positions, rows[k], placed, at)
      at += at + step < count ? step : step - count
    }
  }
  const arrays = { positions: placed, shades: shadesOf(placed, frame) }
  return { name, kind: 'points', count, arrays }
}

/** A step near the golden section of `count` that visits every place once. */
function scatteringStep(count) {
  const divisor = (x, y) => (y === 0 ? x : divisor(y, x % y))
  let step = Math.round(count * 0.618)
  while (divisor(step, count) !== 1) step++
  return step
}

/** A grey for each point, lighter with height, which gives a cloud its relief. */
function shadesOf(positions, { size, upAxis }) {
  const shades = new Uint8Array(positions.length)
  const perUnit = 1 / (size[upAxis] || Infinity)
  for (let at = 0; at < positions.length; at += 3) {
    const height = Math.min(Math.max(0.5 + positions[at + upAxis] * perUnit, 0), 1)
    shades[at] = shades[at + 1] = shades[at + 2] = 70 + 185 * height
  }
  return shades
}

/**
 * A mesh's removed vertices, apart from those that lie just where a kept one does. STL repeats
 * every vertex for each of its triangles, which is no fault, so many such repeats start hidden.
 */
function weldLayers(removed, kept, frame) {
  const twins = removed.map(({ positions, rows }) =>
    match(gather(positions, rows, 3), kept.positions),
  )
  const having = (hasTwin) =>
    removed.map(({ positions, rows }, part) => ({
      positions,
      rows: gather(
        rows,
        rowsWhere(rows.length, (k) => twins[part][k] >= 0 === hasTwin),
      ),
    }))
  const repeats = pointLayer('repeats', having(true), frame)
  const isHidden = repeats.count > kept.count / 10
  return [pointLayer('removed', having(false), frame), { ...repeats, isHidden }]
}

function meshLayers(mesh, frame) {
  const positions = new Float32Array(3 * mesh.count)
  for (let i = 0; i < mesh.count; i++) place(frame, mesh.positions, i, positions, i)
  const { edges, counts } = faceEdges(mesh)
  const edgeLayer = (name, test) => {
    const rows = rowsWhere(counts.length, (edge) => test(counts[edge]))
    const drawn = rows.filter((edge) =>
      [0, 1].every((end) => isFiniteAt(positions, edges[2 * edge + end])),
    )
    const ends = gather(positions, gather(edges, drawn, 2), 3)
    return { name, kind: 'edges', count: rows.length, arrays: { positions: ends } }
  }
  const arrays = { positions, triangles: trianglesOf(mesh.faces, positions) }
  return [
    { name: 'surface', kind: 'surface', count: mesh.faces.offsets.length - 1, arrays },
    edgeLayer('boundary', (uses) => uses === 1),
    edgeLayer('nonManifold', (uses) => uses > 2),
  ]
}

function trianglesOf({ indices, offsets }, positions) {
  const triangles = new Uint32Array(3 * indices.length)
  let length = 0
  for (let face = 0; face + 1 < offsets.length; face++) {
    const [start, end] = [offsets[face], offsets[face + 1]]
    let corner = start
    while (corner < end && isFiniteAt(positions, indices[corner])) corner++
    if (corner < end) continue
    const order =
      end - start === 3 ? TRIANGLE : earcut(flatten(indices.subarray(start, end), positions))
    for (const k of order) triangles[length++] = indices[start + k]
  }
  return triangles.slice(0, length)
}

/** A polygon, as seen along the axis from which it looks largest. */
function flatten(corners, positions) {
  const along = (axis, k) => positions[3 * corners[k % corners.length] + (axis % 3)]
  const areas = [0, 1, 2].map((u) =>
    Math.abs(
      corners.reduce(
        (sum, _, k) =>
          sum + (along(u, k) - along(u, k + 1)) * (along(u + 1, k) + along(u + 1, k + 1)),
        0,
      ),
    ),
  )
  const u = areas.indexOf(Math.max(...areas))
  return Array.from(corners).flatMap((_, k) => [along(u, k), along(u + 1, k)])
}
