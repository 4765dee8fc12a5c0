// The grid of a job with a tolerance. Even with rounding, a larger coordinate never gets a smaller
// cell number. So every point within reach of `x` lies between the cells of `x - reach` and `x +
// reach`.

import { isFinitePoint, loadXY, loadZ } from './geometry'
import { hasZ, seed, tolerance } from './job'
import { STAGED_AT, TAGS_AT } from './memory'
import { stageProbes } from './table'

/**
 * Moves the cell borders away from round numbers, where every point of a lattice would lie on one.
 */
const BORDER_SHIFT = 0.5541
/**
 * Further than this many tolerances from 0, adjacent floats are more than a tolerance apart. There,
 * only an equal coordinate can be near.
 */
const SPARSE_FLOATS = 1e16
/** 2^64 over the golden ratio. */
const GOLDEN: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15

/**
 * A point of the current batch. It has one probe for each cell within its reach, and those end at
 * `endProbe`. `ownProbe` is the probe of the cell that holds it.
 */
export class Staged {
  xy: v128 = i32x4(0, 0, 0, 0)
  z: f64 = 0
  endProbe: u32 = 0
  ownProbe: u32 = 0
}

export function stagedPoint(i: u32): Staged {
  return changetype<Staged>(STAGED_AT + i * offsetof<Staged>())
}

/** Returns the cell of `x + shift` in each lane. A coordinate larger than `far` is its own cell. */
function cellsOf(x: v128, shift: v128, scale: v128, far: v128): v128 {
  const scaled = f64x2.mul(f64x2.add(x, shift), scale)
  const cell = f64x2.floor(f64x2.add(scaled, f64x2.splat(BORDER_SHIFT)))
  return v128.bitselect(cell, x, f64x2.le(f64x2.abs(x), far))
}

/**
 * Mixes a word into a hash. The shift is not 32, because that would move one coordinate's sign bit
 * onto another's, and the two would cancel.
 */
function mix(state: u64, word: u64): u64 {
  const product = (state ^ word) * GOLDEN
  return product ^ (product >> 29)
}

function hashCell(xy: v128, z: f64): u32 {
  const state = mix(mix(seed, i64x2.extract_lane(xy, 0)), i64x2.extract_lane(xy, 1))
  // Round numbers differ only in their high bits, so a second multiplication spreads those.
  return <u32>((mix(state, rotl<u64>(reinterpret<u64>(z), 32)) * (GOLDEN * seed)) >> 32)
}

/**
 * Stages `count` points, `step` bytes apart, each with a probe for every cell within `reach`.
 * Returns the end of the probes.
 */
export function stageCells<Float>(from: u32, step: u32, count: u32, size: f64, reach: f64): u32 {
  const scale = f64x2.splat(1 / size)
  const up = f64x2.splat(reach)
  const reachZ = hasZ ? reach : 0
  const downUp = f64x2.replace_lane(f64x2.splat(reachZ), 0, -reachZ)
  const here = f64x2.splat(0)
  let probe: u32 = 0
  let i: u32 = 0
  do {
    const xy = loadXY<Float>(from)
    const z = hasZ ? loadZ<Float>(from) : 0
    const zz = f64x2.splat(z)
    // A point that is not finite matches only an equal one, so it is its own cell on every axis.
    const far = f64x2.splat(isFinitePoint(xy, z) ? tolerance * SPARSE_FLOATS : -1)
    const own = cellsOf(xy, here, scale, far)
    const ownZ = f64x2.extract_lane(cellsOf(zz, here, scale, far), 0)
    const low = cellsOf(xy, f64x2.neg(up), scale, far)
    const spans = f64x2.sub(cellsOf(xy, up, scale, far), low)
    const endsZ = cellsOf(zz, downUp, scale, far)
    const lowZ = f64x2.extract_lane(endsZ, 0)
    const spanZ = f64x2.extract_lane(endsZ, 1) - lowZ
    // For a point that is not finite, a span is NaN. Each loop still runs once, for the point's own
    // cell.
    let ownProbe = probe
    let dz: f64 = 0
    do {
      let dy: f64 = 0
      do {
        let dx: f64 = 0
        do {
          const cell = f64x2.add(low, f64x2.replace_lane(f64x2.splat(dx), 1, dy))
          const cellZ = lowZ + dz
          const isOwn = <u32>i64x2.all_true(f64x2.eq(cell, own)) & <u32>(cellZ === ownZ)
          ownProbe = select<u32>(probe, ownProbe, isOwn)
          store<u32>(probe, hashCell(cell, cellZ), TAGS_AT)
          probe += 4
        } while (++dx <= f64x2.extract_lane(spans, 0))
      } while (++dy <= f64x2.extract_lane(spans, 1))
    } while (++dz <= spanZ)
    const point = stagedPoint(i)
    point.xy = xy
    point.z = z
    point.endProbe = probe
    point.ownProbe = ownProbe
    from += step
  } while (++i < count)
  stageProbes(0, probe)
  return probe
}
