/** How each layer looks: its label, its colour, and the three.js objects that draw it. */

import * as THREE from 'three'
import { LineMaterial } from 'three/addons/lines/LineMaterial.js'
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js'
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js'

export const LOOKS = {
  surface: { label: 'Faces', colour: '#7fb4e8' },
  boundary: { label: 'Boundary edges', colour: '#ffe14d' },
  nonManifold: { label: 'Non-manifold edges', colour: '#ff4fd2' },
  kept: { label: 'Kept', colour: '#5ab0ff' },
  added: { label: 'Added from B', colour: '#5ee0a0' },
  removed: { label: 'Removed', colour: '#ff8a30' },
  repeats: { label: 'Exact repeats', colour: '#ff8a30' },
  other: { label: 'B', colour: '#8a909b' },
}

/** The points of a layer that are drawn in one frame. */
const BATCH = 100_000
/** A layer of at most this many points, and a small share of all, has a ring around each. */
const FEW = 200
/** More edges than this are drawn as hairlines, or they would cover the surface. */
const MOST_WIDE_EDGES = 2000
/** With more points than this, dots are mostly too small to show corners. */
const MOST_ROUND_DOTS = 50_000

const disc = sprite((pen) => {
  pen.arc(32, 32, 31, 0, 2 * Math.PI)
  pen.fill()
})
const ring = sprite((pen) => {
  pen.arc(32, 32, 27, 0, 2 * Math.PI)
  pen.stroke()
  pen.beginPath()
  pen.arc(32, 32, 10, 0, 2 * Math.PI)
  pen.fill()
})

function sprite(paint) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 })
  paint(
    Object.assign(canvas.getContext('2d'), {
      fillStyle: '#fff',
      strokeStyle: '#fff',
      lineWidth: 7,
    }),
  )
  return new THREE.CanvasTexture(canvas)
}

/**
 * How to draw each layer: its `batches`, of which a frame draws one; its `lift` towards the camera,
 * which settles what shows where layers coincide; whether it `isOverlay`, seen through all else; and
 * `scaleTo(pixels)`, which suits it to the width of the whole on the screen.
 */
export function drawingsOf(layers) {
  const total = layers.reduce((sum, { count }) => sum + count, 0)
  // The smaller of two sets of points goes in front, or the larger would hide it. B goes behind.
  const ranked = layers
    .filter(({ kind, name }) => kind === 'points' && name !== 'other')
    .sort((x, y) => y.count - x.count)
  return layers.map((layer) => {
    const { name, kind, count, arrays } = layer
    const color = LOOKS[name].colour
    if (kind === 'surface') return { name, lift: 0, batches: [surface(arrays, color)] }
    if (kind === 'edges') return { name, lift: 1, batches: edges(arrays, color) }
    const isOverlay = name !== 'other' && count <= FEW && count <= total / 10
    const lift = ranked.indexOf(layer) + 1
    if (isOverlay) return { name, lift, isOverlay, batches: points(arrays, ringMaterial(color)) }
    const material = dotMaterial(color, total)
    const scaleTo = (pixels) => Object.assign(material, { size: dotSize(total, pixels) })
    return { name, lift, scaleTo, batches: points(arrays, material) }
  })
}

function geometryOf(positions) {
  return new THREE.BufferGeometry().setAttribute(
    'position',
    new THREE.BufferAttribute(positions, 3),
  )
}

function surface({ positions, triangles }, color) {
  return new THREE.Mesh(
    geometryOf(positions).setIndex(new THREE.BufferAttribute(triangles, 1)),
    new THREE.MeshLambertMaterial({
      color,
      flatShading: true,
      side: THREE.DoubleSide,
      // Keeps a steep face from covering half the width of an edge that is drawn on it.
      polygonOffset: true,
      polygonOffsetFactor: 3,
    }),
  )
}

/** Edges show faintly where the surface hides them, or a hole in the far side would go unseen. */
function edges({ positions }, color) {
  if (positions.length === 0) return []
  const hairlines = (options) =>
    new THREE.LineSegments(
      geometryOf(positions),
      new THREE.LineBasicMaterial({ color, ...options }),
    )
  const inSight =
    positions.length / 6 > MOST_WIDE_EDGES
      ? hairlines()
      : new LineSegments2(
          new LineSegmentsGeometry().setPositions(positions),
          new LineMaterial({ color, linewidth: 2.5 }),
        )
  return [inSight.add(hairlines({ transparent: true, opacity: 0.5, depthTest: false }))]
}

function points({ positions, shades }, material) {
  const batches = []
  for (let at = 0; at < positions.length; at += 3 * BATCH) {
    const geometry = geometryOf(positions.subarray(at, at + 3 * BATCH))
    const colours = new THREE.BufferAttribute(shades.subarray(at, at + 3 * BATCH), 3, true)
    batches.push(new THREE.Points(geometry.setAttribute('color', colours), material))
  }
  return batches
}

function dotMaterial(color, total) {
  const round = total < MOST_ROUND_DOTS && { map: disc, alphaTest: 0.5 }
  return new THREE.PointsMaterial({ color, sizeAttenuation: false, vertexColors: true, ...round })
}

/** In CSS pixels: a little under the spacing of that many points on a surface that many pixels wide. */
function dotSize(total, pixels) {
  return THREE.MathUtils.clamp((0.6 * pixels) / Math.sqrt(total), 1.25, total < 1000 ? 9 : 5)
}

function ringMaterial(color) {
  return new THREE.PointsMaterial({
    color,
    size: 20,
    sizeAttenuation: false,
    map: ring,
    alphaTest: 0.5,
    depthTest: false,
  })
}
