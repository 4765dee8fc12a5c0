import { Box3, OrthographicCamera, Vector3 } from 'three'
import { OrbitControls } from 'three/addons/controls/OrbitControls.js'

/** The distance from the camera to its target, in the frame's units. It sees twice that far. */
const DISTANCE = 40
/** At a greater zoom, one float32 step in the frame would be as wide as a pixel. */
const MAX_ZOOM = 5000
const MARGIN = 1.16
const ARROWS: Record<string, [right: number, down: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
}
const STEP = { radians: 0.1, pixels: 30, zoom: 0.8 }

/** Makes a camera, with y up, that orbits, pans and zooms by mouse, touch and keyboard. */
export function createCamera(canvas: HTMLCanvasElement, onMove: () => void) {
  const camera = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE)
  const controls = new OrbitControls(camera, canvas)
  Object.assign(controls, { zoomToCursor: true, minZoom: 0.02, maxZoom: MAX_ZOOM })
  controls.addEventListener('change', onMove)
  /** The size of the box to show, which is centred on the origin. */
  let size = new Vector3(1, 1, 1)
  /** The size of that box along the screen's axes, in the first view. */
  const seen = new Vector3(1, 1, 1)

  function resize(): void {
    const aspect = canvas.clientWidth / canvas.clientHeight || 1
    const top = (MARGIN / 2) * (Math.max(seen.y, seen.x / aspect) || 1)
    Object.assign(camera, { top, bottom: -top, right: top * aspect, left: -top * aspect })
    camera.updateProjectionMatrix()
    onMove()
  }

  function reset(): void {
    // A flat cloud is shown from straight above.
    const isFlat = size.y === 0
    camera.position.setFromSphericalCoords(DISTANCE, isFlat ? 0 : 1, isFlat ? 0 : 0.45)
    camera.zoom = 1
    controls.target.set(0, 0, 0)
    controls.update()
    camera.updateMatrixWorld()
    const box = new Box3().setFromCenterAndSize(controls.target, size)
    box.applyMatrix4(camera.matrixWorldInverse).getSize(seen)
    resize()
  }

  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const [right, down] = ARROWS[event.key] ?? []
    if (right !== undefined && event.shiftKey) controls.pan(right * STEP.pixels, down * STEP.pixels)
    else if (right) controls.rotateLeft(right * STEP.radians)
    else if (down) controls.rotateUp(down * STEP.radians)
    else if (event.key === '+' || event.key === '=') controls.dollyIn(STEP.zoom)
    else if (event.key === '-') controls.dollyOut(STEP.zoom)
    else if (event.key === '0' || event.key === 'Home') reset()
    else return
    event.preventDefault()
  }

  function fit(boxSize: Vector3): void {
    size = boxSize
    reset()
  }
  return { camera, resize, reset, fit }
}
