/** Seeded inputs. */

/** Uniform numbers in [0, 1) with 53 random bits, from a mixed counter. */
export function random(seed) {
  let counter = Math.imul(seed, 0x2545f491)
  const word = () => {
    counter = (counter + 0x9e3779b9) | 0
    let bits = Math.imul(counter ^ (counter >>> 16), 0x21f0aaad)
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97)
    return (bits ^ (bits >>> 15)) >>> 0
  }
  return () => (word() + (word() >>> 11) / 2 ** 21) / 2 ** 32
}

/** `count` points, each from `make(next, i)`. */
export function points(count, make, { seed = 1, Type = Float32Array } = {}) {
  const next = random(seed)
  const flat = new Type(3 * count)
  for (let i = 0; i < count; i++) flat.set(make(next, i), 3 * i)
  return flat
}

export const inCube = (next) => [100 * next(), 100 * next(), 100 * next()]

export function shuffle(flat, width, next) {
  for (let i = flat.length / width - 1; i > 0; i--) {
    const j = Math.floor(next() * (i + 1))
    for (let k = 0; k < width; k++) {
      const held = flat[i * width + k]
      flat[i * width + k] = flat[j * width + k]
      flat[j * width + k] = held
    }
  }
  return flat
}

/** Shuffled points in a cube of side 100. Half repeat another, moved by up to `jitter` per axis. */
export function cloud(count, { jitter = 0, ...options } = {}) {
  const next = random(99)
  const flat = points(count, inCube, options)
  const half = count / 2
  for (let i = half; i < count; i++) {
    const original = Math.floor(next() * half)
    for (let k = 0; k < 3; k++) flat[3 * i + k] = flat[3 * original + k] + jitter * (2 * next() - 1)
  }
  return shuffle(flat, 3, next)
}

/** A rolling terrain as unindexed triangles, row by row: six corners to a vertex. */
export function soup(count) {
  const side = Math.ceil(Math.sqrt(count / 6))
  return points(count, (_, i) => {
    const quad = Math.floor(i / 6)
    const x = (quad % side) + [0, 1, 0, 1, 1, 0][i % 6]
    const y = Math.floor(quad / side) + [0, 0, 1, 0, 1, 1][i % 6]
    return [x / 10, y / 10, Math.sin(x / 17) * Math.cos(y / 23)]
  })
}

/** Flat pairs among `count / 4` vertices. */
export function pairs(count, seed = 1) {
  const next = random(seed)
  return Uint32Array.from({ length: 2 * count }, () => Math.floor((next() * count) / 4))
}

export const label = (count) =>
  count >= 1e6 ? `${count / 1e6}M` : count >= 1e3 ? `${count / 1e3}k` : `${count}`
