// The points of a tree job, both targets and queries, are stored as items. An item is x, y and z as
// `Float`s, followed by the point's number. A run of items is given by its start and end addresses.

import { loadXY, loadZ, storePoint, sumOfSquares } from './geometry'

export function itemBytes<Float>(): u32 {
  return 4 * sizeof<Float>()
}

export function numberOf<Float>(item: u32): u32 {
  return load<u32>(item, 3 * sizeof<Float>())
}

export function storeItem<Float>(item: u32, xy: v128, z: f64, number: u32): void {
  storePoint<Float>(item, xy, z)
  store<u32>(item, number, 3 * sizeof<Float>())
}

/** An axis-aligned bounding box. Call `empty` first, and then include points. */
export class Box {
  lowXY: v128 = i32x4(0, 0, 0, 0)
  highXY: v128 = i32x4(0, 0, 0, 0)
  lowZ: f64 = 0
  highZ: f64 = 0

  empty(): void {
    this.lowXY = f64x2.splat(Infinity)
    this.highXY = f64x2.splat(-Infinity)
    this.lowZ = Infinity
    this.highZ = -Infinity
  }

  include(xy: v128, z: f64): void {
    this.lowXY = f64x2.pmin(this.lowXY, xy)
    this.highXY = f64x2.pmax(this.highXY, xy)
    this.lowZ = lesser(this.lowZ, z)
    this.highZ = greater(this.highZ, z)
  }

  includeItem<Float>(item: u32): void {
    this.include(loadXY<Float>(item), loadZ<Float>(item))
  }

  includeBox(other: Box): void {
    this.include(other.lowXY, other.lowZ)
    this.include(other.highXY, other.highZ)
  }

  low(axis: u32): f64 {
    return axis === 2
      ? this.lowZ
      : load<f64>(changetype<u32>(this) + 8 * axis, offsetof<Box>('lowXY'))
  }

  high(axis: u32): f64 {
    return axis === 2
      ? this.highZ
      : load<f64>(changetype<u32>(this) + 8 * axis, offsetof<Box>('highXY'))
  }

  longestSide(): f64 {
    const sides = f64x2.sub(this.highXY, this.lowXY)
    const inPlane = greater(f64x2.extract_lane(sides, 0), f64x2.extract_lane(sides, 1))
    return greater(inPlane, this.highZ - this.lowZ)
  }

  widestAxis(): u32 {
    const sides = f64x2.sub(this.highXY, this.lowXY)
    const x = f64x2.extract_lane(sides, 0)
    const y = f64x2.extract_lane(sides, 1)
    return this.highZ - this.lowZ > greater(x, y) ? 2 : <u32>(y > x)
  }

  /**
   * Returns the squared distance from a point to the box. No point in the box has a smaller sum of
   * squares, even after rounding, since rounding keeps differences in order.
   */
  sumTo(xy: v128, z: f64): f64 {
    const nearestXY = f64x2.pmax(this.lowXY, f64x2.pmin(this.highXY, xy))
    return sumOfSquares(f64x2.sub(nearestXY, xy), greater(this.lowZ, lesser(this.highZ, z)) - z)
  }

  /** Returns the squared distance between the closest points of two boxes. */
  sumToBox(other: Box): f64 {
    // This is the point of the other box that is closest to this box's low corner.
    const xy = f64x2.pmax(other.lowXY, f64x2.pmin(other.highXY, this.lowXY))
    return this.sumTo(xy, greater(other.lowZ, lesser(other.highZ, this.lowZ)))
  }
}

// These use the vector instructions, because the scalar `min` and `max` of WebAssembly need
// branches to handle NaN and -0.

export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0)
}

function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0)
}

/**
 * Moves the items of a run that lie below `split` on an axis to its front, and returns where they
 * end. It swaps every item, since a branch here would be mispredicted half of the time.
 */
export function partition<Float>(start: u32, end: u32, axis: u32, split: f64): u32 {
  const offset = axis * sizeof<Float>()
  let middle = start
  let item = start
  do {
    const isBelow = <f64>load<Float>(item + offset) < split
    swapVectors(item, middle)
    if (itemBytes<Float>() > 16) swapVectors(item + 16, middle + 16)
    middle += <u32>isBelow * itemBytes<Float>()
    item += itemBytes<Float>()
  } while (item < end)
  return middle
}

function swapVectors(a: u32, b: u32): void {
  const held = v128.load(a)
  v128.store(a, v128.load(b))
  v128.store(b, held)
}
