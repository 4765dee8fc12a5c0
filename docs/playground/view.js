const COLOURS = [
  [255, 150, 64],
  [90, 176, 255],
]
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }

/** Draws points on a canvas that the user can turn. Returns `show(points, isKept)`. */
export function createView(canvas) {
  let scene = { points: [], isKept: [] }
  const camera = { yaw: -0.5, pitch: 0.6, zoom: 1 }
  let frame = 0
  const redraw = () => {
    cancelAnimationFrame(frame)
    frame = requestAnimationFrame(() => draw(canvas, scene, camera))
  }
  const turn = (right, down, step) => {
    camera.yaw += right * step
    camera.pitch = Math.max(-Math.PI / 2, Math.min(camera.pitch + down * step, Math.PI / 2))
    redraw()
  }

  canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId)
  canvas.onpointermove = ({ buttons, movementX, movementY }) =>
    buttons && turn(movementX, movementY, 0.008)
  canvas.onkeydown = ({ key }) => ARROWS[key] && turn(...ARROWS[key], 0.1)
  canvas.onwheel = (event) => {
    event.preventDefault()
    camera.zoom *= Math.exp(-event.deltaY / 500)
    redraw()
  }
  new ResizeObserver(redraw).observe(canvas)

  return (points, isKept) => {
    scene = { points, isKept }
    redraw()
  }
}

function draw(canvas, { points, isKept }, { yaw, pitch, zoom }) {
  const { clientWidth: width, clientHeight: height } = canvas
  if (width === 0 || height === 0) return
  const image = new ImageData(width, height)
  const depths = new Float32Array(width * height).fill(Infinity)
  const scale = zoom * Math.min(width, 1.4 * height)
  const dot = isKept.length < 5000 ? 4 : 2
  const [sinYaw, cosYaw, sinPitch, cosPitch] = [yaw, pitch].flatMap((angle) => [
    Math.sin(angle),
    Math.cos(angle),
  ])

  for (let i = 0; i < isKept.length; i++) {
    const across = points[3 * i] * cosYaw - points[3 * i + 1] * sinYaw
    const away = points[3 * i] * sinYaw + points[3 * i + 1] * cosYaw
    const up = points[3 * i + 2]
    const left = Math.round(width / 2 + scale * across)
    const top = Math.round(height / 2 - scale * (up * cosPitch + away * sinPitch))
    if (left < 0 || top < 0 || left + dot > width || top + dot > height) continue
    // A removed point is drawn just in front, or the one that replaced it would hide it.
    const depth = away * cosPitch - up * sinPitch - (isKept[i] ? 0 : 1e-3)
    const light = 0.8 - 0.5 * depth + 2 * up
    for (let k = 0; k < dot * dot; k++) {
      const pixel = (top + Math.floor(k / dot)) * width + left + (k % dot)
      if (depth >= depths[pixel]) continue
      depths[pixel] = depth
      for (let channel = 0; channel < 3; channel++)
        image.data[4 * pixel + channel] =
          COLOURS[isKept[i]][channel] * Math.max(0.45, Math.min(light, 1))
      image.data[4 * pixel + 3] = 255
    }
  }
  Object.assign(canvas, { width, height }).getContext('2d').putImageData(image, 0, 0)
}
