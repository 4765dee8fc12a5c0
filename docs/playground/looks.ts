/** How each layer looks: its label, its colour, and the three.js objects that draw it. */

import * as THREE from 'three'
import { LineMaterial } from 'three/addons/lines/LineMaterial.js'
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js'
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js'
import { create } from './dom.js'
import type { EdgeLayer, Layer, LayerName, PointLayer, SurfaceLayer } from './layers.js'

const BLUE = '#5ab0ff'
const ORANGE = '#ff8a30'

/** "Kept" and "Removed" also label the totals, so a layer with only some of those points avoids them. */
const LOOKS: Record<LayerName, { label: string; colour: string }> = {
  surface: { label: 'Faces', colour: '#7fb4e8' },
  boundary: { label: 'Boundary edges', colour: '#ffe14d' },
  nonManifold: { label: 'Non-manifold edges', colour: '#ff4fd2' },
  kept: { label: 'Kept', colour: BLUE },
  keptFromA: { label: 'Kept from A', colour: BLUE },
  loose: { label: 'Loose vertices', colour: BLUE },
  added: { label: 'Added from B', colour: '#5ee0a0' },
  removed: { label: 'Removed', colour: ORANGE },
  repeats: { label: 'Exact repeats', colour: ORANGE },
  otherRemoved: { label: 'Other removed', colour: ORANGE },
  fileB: { label: 'B', colour: '#8a909b' },
}

/** How much of its colour's light a backdrop keeps. */
const BACKDROP_LIGHT = 0.3
/** The light of a subject's dots is multiplied by this, so that the low ones are bright too. */
const SUBJECT_LIGHT = 1.9

export function lookOf({ name, role }: Layer): { label: string; colour: string } {
  const { label, colour } = LOOKS[name]
  const light = role === 'backdrop' ? BACKDROP_LIGHT : 1
  return { label, colour: new THREE.Color(colour).multiplyScalar(light).getStyle() }
}

/** The three.js objects that draw one layer. */
export interface Drawing {
  name: LayerName
  /** Each animation frame draws one of these. */
  batches: THREE.Object3D[]
  /** How many steps it is moved towards the camera. This decides what shows where layers meet. */
  lift: number
  /** Whether it shows through everything in front of it. */
  isOverlay?: boolean
  /** Whether every other layer shows through it. */
  isBackdrop?: boolean
  /** Sets the size of the dots, given the width of the whole cloud in CSS pixels. */
  scaleTo?: (pixels: number) => void
}

/** The number of points of each layer that are drawn in one animation frame. */
const BATCH = 100_000
/** Each point of a layer gets a ring if it has at most this many, and at most a tenth of all. */
const MOST_RINGED_POINTS = 200
/** More edges than this are drawn as hairlines, or they would cover the surface. */
const MOST_WIDE_EDGES = 2000
/** With more points than this, the dots are so small that squares look as good as discs. */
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

function sprite(paint: (pen: CanvasRenderingContext2D) => void): THREE.Texture {
  const canvas = create('canvas', { width: 64, height: 64 })
  const pen = canvas.getContext('2d')
  if (pen) paint(Object.assign(pen, { fillStyle: '#fff', strokeStyle: '#fff', lineWidth: 7 }))
  return new THREE.CanvasTexture(canvas)
}

export function drawingsOf(layers: Layer[]): Drawing[] {
  const total = layers.reduce((sum, { count }) => sum + count, 0)
  // A smaller layer goes in front of a larger one, which would hide it. Removed points that lie on
  // kept ones go in front however many they are, and so does a subject. File B is not ranked, and
  // stays at the back.
  const goesInFront = ({ coincides, role }: PointLayer) => Number(coincides || role === 'subject')
  const backToFront = layers
    .filter((layer): layer is PointLayer => layer.kind === 'points' && layer.name !== 'fileB')
    .sort((x, y) => goesInFront(x) - goesInFront(y) || y.count - x.count)
  return layers.map((layer) => {
    const { name, count, role } = layer
    const color = lookOf(layer).colour
    if (layer.kind === 'surface') return { name, lift: 0, batches: [surface(layer, color)] }
    if (layer.kind === 'edges') return { name, lift: 1, batches: edges(layer, color) }
    const isOverlay = name !== 'fileB' && count <= MOST_RINGED_POINTS && count <= total / 10
    const lift = backToFront.indexOf(layer) + 1
    if (isOverlay) return { name, lift, isOverlay, batches: points(layer, ringMaterial(color)) }
    const material = dotMaterial(color, total)
    if (role === 'subject') material.color.multiplyScalar(SUBJECT_LIGHT)
    const scaleTo = (pixels: number) => {
      const size = dotSize(total, pixels)
      // A subject's dots are up to twice as wide, unless they are so many that they would merge.
      material.size = role === 'subject' ? Math.min(2 * size, dotSize(count, pixels)) : size
    }
    return {
      name,
      lift,
      isBackdrop: role === 'backdrop',
      scaleTo,
      batches: points(layer, material),
    }
  })
}

function geometryOf(positions: Float32Array): THREE.BufferGeometry {
  return new THREE.BufferGeometry().setAttribute(
    'position',
    new THREE.BufferAttribute(positions, 3),
  )
}

function surface(layer: SurfaceLayer, color: string): THREE.Mesh {
  const { positions, triangles } = layer.arrays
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
function edges(layer: EdgeLayer, color: string): THREE.Object3D[] {
  const { positions } = layer.arrays
  if (positions.length === 0) return []
  const hairlines = (options?: THREE.LineBasicMaterialParameters) =>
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

function points(layer: PointLayer, material: THREE.PointsMaterial): THREE.Points[] {
  const { positions, shades } = layer.arrays
  const batches: THREE.Points[] = []
  for (let at = 0; at < positions.length; at += 3 * BATCH) {
    const geometry = geometryOf(positions.subarray(at, at + 3 * BATCH))
    const colours = new THREE.BufferAttribute(shades.subarray(at, at + 3 * BATCH), 3, true)
    batches.push(new THREE.Points(geometry.setAttribute('color', colours), material))
  }
  return batches
}

function dotMaterial(color: string, total: number): THREE.PointsMaterial {
  const round = total < MOST_ROUND_DOTS && { map: disc, alphaTest: 0.5 }
  return new THREE.PointsMaterial({ color, sizeAttenuation: false, vertexColors: true, ...round })
}

/** Returns a size in CSS pixels, a little under the spacing of `total` points on a square surface. */
function dotSize(total: number, pixels: number): number {
  return THREE.MathUtils.clamp((0.6 * pixels) / Math.sqrt(total), 1.25, total < 1000 ? 9 : 5)
}

function ringMaterial(color: string): THREE.PointsMaterial {
  return new THREE.PointsMaterial({
    color,
    size: 20,
    sizeAttenuation: false,
    map: ring,
    alphaTest: 0.5,
    depthTest: false,
  })
}
