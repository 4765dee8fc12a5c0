const MOST_SHOWN = 400_000

/** An even share of the finite points, moved to the origin and scaled to a diagonal of 1. */
export function fitToView(positions) {
  const step = Math.ceil(positions.length / 3 / MOST_SHOWN)
  const low = [Infinity, Infinity, Infinity]
  const high = [-Infinity, -Infinity, -Infinity]
  const index = []
  for (let i = 0; 3 * i < positions.length; i += step) {
    const point = positions.subarray(3 * i, 3 * i + 3)
    if (!point.every(Number.isFinite)) continue
    index.push(i)
    point.forEach((x, axis) => {
      low[axis] = Math.min(low[axis], x)
      high[axis] = Math.max(high[axis], x)
    })
  }
  const diagonal = Math.hypot(...high.map((x, axis) => x - low[axis]))
  const extent = diagonal > 0 && diagonal < Infinity ? diagonal : 1
  const points = new Float32Array(3 * index.length).map((_, at) => {
    const axis = at % 3
    return (positions[3 * index[(at - axis) / 3] + axis] - (low[axis] + high[axis]) / 2) / extent
  })
  return { points, extent, index }
}
