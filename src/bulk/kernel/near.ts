// Points within a tolerance. This is `../grid.ts` for two and three dimensions, and its reasoning
// holds here. A bucket stands for a cell, and names the cell's latest record. A record is x, y and
// z, then the number of the record before it in the cell, plus one. Cells whose tags and probes
// coincide share a list, which does no harm: the distance decides.

import {
  append,
  entryMask,
  firstOpening,
  mix,
  prefetch,
  recordCount,
  seed,
  stageProbe,
  tagOf,
} from './buckets'
import { hasZ, isFloat32, pointBytes, recordBytes, tolerance } from './job'
import { RECORDS_AT, STAGED_AT } from './memory'

// A staged point is x, y and z as float64, the end of its run of probes, and its own cell's probe.
const Z_AT = STAGED_AT + 16
const END_AT = STAGED_AT + 24
const OWN_AT = STAGED_AT + 28

/** Cell width in tolerances. It halves, down to 2, once `debt` outweighs a rebuild. */
let width: f64 = 0
let debt: i64 = 0

export function startNear(): void {
  width = 32
  debt = 0
}

function loadXY(at: usize, float32: bool): v128 {
  return float32 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at)
}

function loadZ(at: usize, float32: bool): f64 {
  return float32 ? <f64>load<f32>(at, 8) : load<f64>(at, 16)
}

/** The cell of `x + shift`, or `x` itself where it lies beyond `far`. */
function cells(x: v128, shift: v128, scale: v128, far: v128): v128 {
  const cell = f64x2.floor(f64x2.add(f64x2.mul(f64x2.add(x, shift), scale), f64x2.splat(0.5541)))
  return v128.bitselect(cell, x, f64x2.le(f64x2.abs(x), far))
}

/** Stages each point, with a probe for every cell within `reach`. Returns the end of the probes. */
function stage(from: usize, step: u32, count: u32, reach: f64): u32 {
  const scale = f64x2.splat(1 / (width * tolerance))
  const up = f64x2.splat(reach)
  const reachZ = hasZ ? reach : 0
  const downUp = f64x2.replace_lane(f64x2.splat(reachZ), 0, -reachZ)
  const here = f64x2.splat(0)
  let probe: u32 = 0
  for (let i: u32 = 0; i < count << 5; i += 32, from += step) {
    const xy = loadXY(from, isFloat32)
    const z = hasZ ? loadZ(from, isFloat32) : 0
    const zz = f64x2.splat(z)
    // Only an equal coordinate matches where floats are too far apart, or the point is not finite.
    const allFinite = !v128.any_true(f64x2.add(f64x2.sub(xy, xy), f64x2.sub(zz, zz)))
    const far = f64x2.splat(allFinite ? tolerance * 1e16 : -1)
    const own = cells(xy, here, scale, far)
    const ownZ = f64x2.extract_lane(cells(zz, here, scale, far), 0)
    const low = cells(xy, f64x2.neg(up), scale, far)
    const spans = f64x2.sub(cells(xy, up, scale, far), low)
    const endsZ = cells(zz, downUp, scale, far)
    const lowZ = f64x2.extract_lane(endsZ, 0)
    const spanZ = f64x2.extract_lane(endsZ, 1) - lowZ
    // Each loop runs once even if its span is NaN, and that cell is then the point's own.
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
          const state = mix(mix(seed, i64x2.extract_lane(cell, 0)), i64x2.extract_lane(cell, 1))
          stageProbe(probe, mix(state, reinterpret<u64>(cellZ)))
          probe += 4
        } while (++dx <= f64x2.extract_lane(spans, 0))
      } while (++dy <= f64x2.extract_lane(spans, 1))
    } while (++dz <= spanZ)
    v128.store(i, xy, STAGED_AT)
    store<f64>(i, z, Z_AT)
    store<u32>(i, probe, END_AT)
    store<u32>(i, ownProbe, OWN_AT)
  }
  return probe
}

/** Puts a record at the head of the list of a probe's cell. */
function link(entry: u32, probe: u32): void {
  const slot = firstOpening(probe, entryMask)
  store<u32>((entry + 1) * recordBytes, load<u32>(slot) & entryMask, RECORDS_AT - 4)
  store<u32>(slot, tagOf(probe) | (entry + 1))
}

/** Gives each staged point its entry, and returns how many records it had to look at. */
function search(entriesAt: usize, count: u32, position: u32): u32 {
  const float32 = isFloat32
  const bytes = recordBytes
  let visited: u32 = 0
  let probe: u32 = 0
  for (let i: u32 = 0; i < count; i++) {
    const xy = v128.load(i << 5, STAGED_AT)
    const z = load<f64>(i << 5, Z_AT)
    let earliest = recordCount
    for (const end = load<u32>(i << 5, END_AT); probe < end; probe += 4) {
      for (
        let next = load<u32>(firstOpening(probe, entryMask)) & entryMask;
        next !== 0;
        visited++
      ) {
        const at = RECORDS_AT + (next - 1) * bytes
        const keptXY = loadXY(at, float32)
        const keptZ = loadZ(at, float32)
        const difference = f64x2.sub(keptXY, xy)
        const squares = f64x2.mul(difference, difference)
        const sum =
          f64x2.extract_lane(squares, 0) +
          f64x2.extract_lane(squares, 1) +
          (keptZ - z) * (keptZ - z)
        // Equal points that are not finite are NaN apart, but have the same bits.
        const isNear = F64.isNaN(sum)
          ? !v128.any_true(v128.xor(keptXY, xy)) && reinterpret<u64>(keptZ) === reinterpret<u64>(z)
          : Math.sqrt(sum) <= tolerance
        earliest = min(earliest, (next - 1) | (<u32>isNear - 1))
        next = load<u32>(at + bytes - 4)
      }
    }
    if (earliest === recordCount) {
      const at = RECORDS_AT + earliest * bytes
      if (float32) {
        v128.store(at, f32x4.replace_lane(f32x4.demote_f64x2_zero(xy), 2, <f32>z))
      } else {
        v128.store(at, xy)
        store<f64>(at, z, 16)
      }
      link(append(position + i), load<u32>(i << 5, OWN_AT))
    }
    store<u32>(entriesAt + (i << 2), earliest)
  }
  return visited
}

/** Gives each point of a batch the entry of the earliest record in reach, or else a new one. */
export function visitNear(pointsAt: usize, entriesAt: usize, count: u32, position: u32): void {
  const end = stage(pointsAt, pointBytes, count, tolerance * (1 + 4 * f64.EPSILON))
  prefetch(end)
  // Two records are free for each probe, which takes four bytes.
  debt = max<i64>(0, debt + search(entriesAt, count, position) - (end >> 1))
}

/** Halves the cells if that would pay, and then says so: every record must be linked again. */
export function narrowCells(): bool {
  if (debt <= <i64>recordCount + 1024 || width === 2) return false
  width /= 2
  debt = 0
  return true
}

/** Puts a batch of records, from entry `first` on, into emptied buckets. */
export function relinkNear(recordsAt: usize, first: u32, count: u32): void {
  stage(recordsAt, recordBytes, count, 0)
  for (let i: u32 = 0; i < count; i++) link(first + i, i << 2)
}
