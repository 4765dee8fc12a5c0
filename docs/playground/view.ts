import * as THREE from 'three'
import { createCamera } from './camera.js'
import { drawingsOf } from './looks.js'

/** One step of a layer's lift, in CSS pixels. The camera is orthographic, so it moves no pixel. */
const LIFT = 4

/**
 * Draws layers on a canvas, and throws if there is no WebGL. A frame draws one batch of each layer
 * over what is there, and a move starts again. So a frame costs the same for any number of points,
 * and all of them appear once the camera rests. Until then the canvas is `aria-busy`.
 */
export function createView(canvas) {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true })
  Object.assign(renderer, { autoClear: false, sortObjects: false })
  const background = getComputedStyle(canvas).getPropertyValue('--view').trim()
  const { camera, resize, reset, fit } = createCamera(canvas, redraw)
  const lamp = new THREE.DirectionalLight('#fff', 2.3)
  lamp.position.set(-0.4, 0.7, 1)
  camera.add(lamp, lamp.target)
  const content = new THREE.Group()
  const scene = new THREE.Scene().add(camera, new THREE.AmbientLight('#fff', 0.5), content)

  let drawings = []
  let isShown = () => true
  let framing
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
    const shown = drawings.filter(({ name }) => isShown(name))
    content.clear()
    for (const { batches, lift, isOverlay, scaleTo } of shown) {
      const object = batches[isOverlay ? 0 : batch]
      if (!object) continue
      scaleTo?.(1 / pixel)
      object.position.copy(forward).multiplyScalar(-lift * LIFT * pixel)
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
  // A move to another screen can change the density and not the size.
  function followDensity() {
    const density = matchMedia(`(resolution: ${devicePixelRatio}dppx)`)
    density.addEventListener('change', followDensity, { once: true })
    followCanvas()
  }
  followDensity()
  new ResizeObserver(followCanvas).observe(canvas)
  canvas.addEventListener('webglcontextrestored', redraw)

  function forEachObject(visit) {
    for (const { batches } of drawings) for (const object of batches) object.traverse(visit)
  }

  /** Replaces what is drawn. The camera stays where it is while the frame is the same. */
  function show(layers, frame) {
    forEachObject(({ geometry, material }) => {
      geometry.dispose()
      material.dispose()
    })
    drawings = drawingsOf(layers).sort((x, y) => !!x.isOverlay - !!y.isOverlay)
    const isZUp = frame?.upAxis === 2
    forEachObject((object) => {
      object.frustumCulled = false
      if (isZUp && !object.parent) object.rotation.x = -Math.PI / 2
    })
    const before = framing
    framing = JSON.stringify(frame)
    if (frame && framing !== before) {
      const [x, y, z] = frame.size
      fit(isZUp ? new THREE.Vector3(x, z, y) : new THREE.Vector3(x, y, z))
    }
    redraw()
  }

  /** Draws only the layers whose names pass a test. */
  function filter(test) {
    isShown = test
    redraw()
  }

  return { show, filter, reset }
}
