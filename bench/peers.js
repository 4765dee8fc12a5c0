/** What people use in place of pointset, each written as a careful user would. */

export const stringKey = (flat, at) => `${flat[at]},${flat[at + 1]},${flat[at + 2]}`

export function stringSet(flat) {
  const set = new Set()
  for (let at = 0; at < flat.length; at += 3) set.add(stringKey(flat, at))
  return set
}

export function nestedMapSize(flat) {
  const byX = new Map()
  let size = 0
  for (let at = 0; at < flat.length; at += 3) {
    let byY = byX.get(flat[at])
    if (!byY) {
      byY = new Map()
      byX.set(flat[at], byY)
    }
    let zs = byY.get(flat[at + 1])
    if (!zs) {
      zs = new Set()
      byY.set(flat[at + 1], zs)
    }
    size -= zs.size
    size += zs.add(flat[at + 2]).size
  }
  return size
}

const floats = new Float64Array(3)
const words = new Int32Array(floats.buffer)

/** A key for Immutable.js whose hash mixes every bit of its coordinates. */
export class WellHashedPoint {
  constructor(x, y, z) {
    this.x = x
    this.y = y
    this.z = z
  }

  equals(other) {
    return this.x === other.x && this.y === other.y && this.z === other.z
  }

  hashCode() {
    floats[0] = this.x + 0
    floats[1] = this.y + 0
    floats[2] = this.z + 0
    let hash = 0
    for (let i = 0; i < 6; i++) {
      hash = Math.imul(hash ^ words[i], 0x9e3779b1)
      hash ^= hash >>> 15
    }
    return hash >> 1
  }
}
