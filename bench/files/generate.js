/** Writes the benchmark's files: one seeded scan, in which about a third of the points repeat. */

import { closeSync, openSync, writeSync } from 'node:fs'

const BATCH = 100_000
const ORIGIN = [500_000, 5_400_000, 0]

export function mix(value) {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad)
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97)
  return (bits ^ (bits >>> 15)) >>> 0
}

/** Which of `count` spots the scan's point lands on. */
const spotOf = (point, count) => mix(point + 1) % count

/** A spot in millimetres within a kilometre. No two have both x and y in common. */
function millimetres(spot) {
  const x = mix(spot) % 1_000_000
  const y = spot % 1_000_000
  return [x - (x % 1000) + Math.floor(spot / 1_000_000), y, mix(~spot) % 100_000]
}

/** The right answer, found without the code under test. */
export function countDistinct(count) {
  const isHit = new Uint8Array(count)
  for (let point = 0; point < count; point++) isHit[spotOf(point, count)] = 1
  return isHit.reduce((sum, hit) => sum + hit, 0)
}

export function writeFile(path, header, count, encodeBatch) {
  const file = openSync(path, 'w')
  writeSync(file, header)
  for (let start = 0; start < count; start += BATCH) {
    const length = Math.min(BATCH, count - start)
    const points = Array.from({ length }, (_, i) => millimetres(spotOf(start + i, count)))
    writeSync(file, encodeBatch(points))
  }
  closeSync(file)
}

export function records(size, encode) {
  return (points) => {
    const bytes = Buffer.alloc(size * points.length)
    for (const [i, point] of points.entries()) encode(bytes, i * size, point)
    return bytes
  }
}

/** float32 coordinates and a colour. */
export function writePly(path, count) {
  const properties = ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue']
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex ${count}\n${properties.map((p) => `property ${p}\n`).join('')}end_header\n`
  const encode = records(15, (bytes, at, point) => {
    for (let axis = 0; axis < 3; axis++) {
      bytes.writeFloatLE(point[axis] / 1000, at + 4 * axis)
      bytes[at + 12 + axis] = point[axis]
    }
  })
  writeFile(path, header, count, encode)
}

export const LAS_RECORD = 28

/** LAS 1.2, point format 1, in millimetres. */
export function lasHeader(count) {
  const header = Buffer.alloc(227)
  header.write('LASF')
  header.set([1, 2], 24)
  header.writeUInt16LE(227, 94)
  header.writeUInt32LE(227, 96)
  header.set([1, LAS_RECORD], 104)
  header.writeUInt32LE(count, 107)
  for (const [i, value] of [0.001, 0.001, 0.001, ...ORIGIN].entries()) {
    header.writeDoubleLE(value, 131 + 8 * i)
  }
  return header
}

export function writeLas(path, count) {
  const encode = records(LAS_RECORD, (bytes, at, point) => {
    for (let axis = 0; axis < 3; axis++) bytes.writeInt32LE(point[axis], at + 4 * axis)
    bytes[at + 14] = 0b001_001
  })
  writeFile(path, lasHeader(count), count, encode)
}

/** Survey coordinates with three decimals, and maybe more columns. */
export function writeXyz(path, count, rest = '') {
  const decimal = (mm, axis) =>
    `${ORIGIN[axis] + Math.floor(mm / 1000)}.${`${1000 + (mm % 1000)}`.slice(1)}`
  const encode = (points) =>
    points.map((point) => `${point.map(decimal).join(' ')}${rest}\n`).join('')
  writeFile(path, '', count, encode)
}
