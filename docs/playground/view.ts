import * as THREE from 'three'
import { createCamera } from './camera.js'
import type { Frame } from './frame.js'
import type { Layer, LayerName } from './layers.js'
import { type Drawing, drawingsOf } from './looks.js'

/**
 * One step of a layer's lift towards the camera, in CSS pixels. The camera is orthographic, so a
 * lift changes what is in front and moves nothing on the screen.
 */
const LIFT = 4
/** How far a backdrop is moved away from the camera, in the frame's units. It clears the whole box. */
const BACKDROP_DEPTH = 2

export interface View {
  /** Replaces what is drawn. The camera stays where it is, unless the frame has changed. */
  setLayers(layers: Layer[], frame?: Frame): void
  showOnly(names: LayerName[]): void
  /** Returns the camera to the first view. */
  reset(): void
}

/**
 * Draws layers on a canvas. Throws if the browser has no WebGL.
 *
 * Drawing is progressive: each animation frame adds one batch of each layer to the picture, and a
 * camera move clears it. So an animation frame costs the same for any number of points, and all of
 * them appear once the camera rests. Until then the canvas is `aria-busy`.
 */
export function createView(canvas: HTMLCanvasElement): View {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true })
  Object.assign(renderer, { autoClear: false, sortObjects: false })
  const background = getComputedStyle(canvas).getPropertyValue('--view').trim()
  const { camera, resize, reset, fit } = createCamera(canvas, redraw)
  const lamp = new THREE.DirectionalLight('#fff', 2.3)
  lamp.position.set(-0.4, 0.7, 1)
  camera.add(lamp, lamp.target)
  const content = new THREE.Group()
  const scene = new THREE.Scene().add(camera, new THREE.AmbientLight('#fff', 0.5), content)

  let drawings: Drawing[] = []
  let shownNames: LayerName[] = []
  let frameKey: string | undefined
  let batch = 0
  let isScheduled = false

  function redraw() {
    batch = 0
    schedule()
  }

  function schedule() {
    if (!isScheduled) requestAnimationFrame(draw)
    isScheduled = true
    canvas.ariaBusy = 'true'
  }

  function draw() {
    const pixel = (camera.top - camera.bottom) / camera.zoom / canvas.clientHeight
    const forward = camera.getWorldDirection(new THREE.Vector3())
    const shown = drawings.filter(({ name }) => shownNames.includes(name))
    content.clear()
    for (const { batches, lift, isOverlay, isBackdrop, scaleTo } of shown) {
      const object = batches[isOverlay ? 0 : batch]
      if (!object) continue
      scaleTo?.(1 / pixel)
      const depth = (isBackdrop ? BACKDROP_DEPTH : 0) - lift * LIFT * pixel
      object.position.copy(forward).multiplyScalar(depth)
      content.add(object)
    }
    if (batch === 0) {
      renderer.setClearColor(background)
      renderer.clear()
    }
    renderer.render(scene, camera)
    batch++
    isScheduled = false
    if (shown.some(({ batches }) => batch < batches.length)) schedule()
    else canvas.ariaBusy = 'false'
  }

  function followCanvas() {
    renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio)
    resize()
  }
  // Moving the window to another screen can change the pixel density without a resize.
  function followDensity() {
    const density = matchMedia(`(resolution: ${devicePixelRatio}dppx)`)
    density.addEventListener('change', followDensity, { once: true })
    followCanvas()
  }
  followDensity()
  new ResizeObserver(followCanvas).observe(canvas)
  canvas.addEventListener('webglcontextrestored', redraw)

  function forEachObject(visit: (object: THREE.Object3D) => void) {
    for (const { batches } of drawings) for (const object of batches) object.traverse(visit)
  }

  function setLayers(layers: Layer[], frame?: Frame) {
    forEachObject((object) => {
      const { geometry, material } = object as THREE.Mesh<THREE.BufferGeometry, THREE.Material>
      geometry.dispose()
      material.dispose()
    })
    // Overlays ignore depth, so the one that is drawn last is in front.
    const turnOf = ({ isOverlay, lift }: Drawing) => (isOverlay ? lift : 0)
    drawings = drawingsOf(layers).sort((x, y) => turnOf(x) - turnOf(y))
    const isZUp = frame?.upAxis === 2
    forEachObject((object) => {
      object.frustumCulled = false
      if (isZUp && !object.parent) object.rotation.x = -Math.PI / 2
    })
    const previousKey = frameKey
    frameKey = JSON.stringify(frame)
    if (frame && frameKey !== previousKey) {
      const [x, y, z] = frame.size
      fit(isZUp ? new THREE.Vector3(x, z, y) : new THREE.Vector3(x, y, z))
    }
    redraw()
  }

  function showOnly(names: LayerName[]) {
    shownNames = names
    redraw()
  }

  return { setLayers, showOnly, reset }
}
