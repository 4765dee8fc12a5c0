/** Sorts a result into the layers that the view draws and its legend lists. */

import earcut from 'earcut'
import { gather, match } from 'pointset'
import { faceEdges } from 'pointset/io'
import { isFiniteAt, place } from './frame.js'

/** A layer is `{ name, kind, count, arrays, isHidden? }`. Its arrays hold only what is finite. */
export function layersOf(operation, [a, b], kept, frame) {
  const isKept = new Uint8Array(a.count + (b?.count ?? 0))
  for (let i = 0; i < kept.count; i++) isKept[kept.index[i]] = 1
  const removedOf = (cloud, first) => ({
    cloud,
    rows: rowsWhere(cloud.count, (i) => !isKept[first + i]),
  })
  const removed =
    operation === 'union' ? [removedOf(a, 0), removedOf(b, a.count)] : [removedOf(a, 0)]

  const isMesh = kept.faces?.indices.length > 0
  const isCorner = new Uint8Array(kept.count)
  if (isMesh) for (const vertex of kept.faces.indices) isCorner[vertex] = 1
  const loose = (isFromA) => ({
    cloud: kept,
    rows: rowsWhere(kept.count, (i) => !isCorner[i] && kept.index[i] < a.count === isFromA),
  })

  const layers = [
    ...(isMesh ? meshLayers(kept, frame) : []),
    pointLayer('kept', [loose(true)], frame),
    ...(operation === 'union' ? [pointLayer('added', [loose(false)], frame)] : []),
    ...(isMesh ? weldLayers(removed, kept, frame) : [pointLayer('removed', removed, frame)]),
  ]
  if (b && operation !== 'union') {
    layers.push(pointLayer('other', [{ cloud: b, rows: rowsWhere(b.count, () => true) }], frame))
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

/** The points come in a scattered order, so that any start of them is an even sample. */
function pointLayer(name, parts, frame) {
  const finite = parts.map(({ cloud, rows }) => rows.filter((i) => isFiniteAt(cloud.positions, i)))
  const count = finite.reduce((sum, rows) => sum + rows.length, 0)
  const positions = new Float32Array(3 * count)
  const step = scatteringStep(count)
  let at = 0
  for (const [part, rows] of finite.entries()) {
    for (let k = 0; k < rows.length; k++) {
      place(frame, parts[part].cloud.positions, rows[k], positions, at)
      at += at + step < count ? step : step - count
    }
  }
  return { name, kind: 'points', count, arrays: { positions, shades: shadesOf(positions, frame) } }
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
  const shades = new Uint8ClampedArray(positions.length)
  const perUnit = 1 / (size[upAxis] || Infinity)
  for (let at = 0; at < positions.length; at += 3) {
    const height = Math.max(0.5 + positions[at + upAxis] * perUnit, 0)
    shades[at] = shades[at + 1] = shades[at + 2] = 70 + 200 * height
  }
  return new Uint8Array(shades.buffer)
}

/**
 * A mesh's removed vertices, apart from those that lie just where a kept one does. STL repeats
 * every vertex for each of its triangles, which is no fault, so many such repeats start hidden.
 */
function weldLayers(removed, kept, frame) {
  const twins = removed.map(({ cloud, rows }) =>
    match(gather(cloud.positions, rows, 3), kept.positions),
  )
  const having = (hasTwin) =>
    removed.map(({ cloud, rows }, part) => ({
      cloud,
      rows: rows.filter((_, k) => twins[part][k] >= 0 === hasTwin),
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
    const corners = indices.subarray(offsets[face], offsets[face + 1])
    if (!corners.every((vertex) => isFiniteAt(positions, vertex))) continue
    const order = corners.length === 3 ? [0, 1, 2] : earcut(flatten(corners, positions))
    for (const corner of order) triangles[length++] = corners[corner]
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
