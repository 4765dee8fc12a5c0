// Points within a tolerance, through a grid. A coordinate's cell is a rounded function that never
// decreases, so the cells of `x - reach` and `x + reach` bracket every cell in reach.
//
// A bucket stands for a cell, and names the cell's latest record. A record is x, y and z, then the
// number of the record before it in the cell, plus one. Cells whose tags and probes coincide share
// a list, which does no harm: the distance decides.

import {
  append,
  entryMask,
  firstOpening,
  guess,
  isLarge,
  mix,
  recordCount,
  seed,
  stageProbe,
  tagOf,
} from './buckets'
import {
  ANY,
  EARLIEST,
  goal,
  hasZ,
  isFloat32,
  NEAREST,
  pointBytes,
  recordBytes,
  tolerance,
} from './job'
import { RECORDS_AT, STAGED_AT } from './memory'

// A staged point is x, y and z as float64, the end of its run of probes, and its own cell's probe.
const Z_AT = STAGED_AT + 16
const END_AT = STAGED_AT + 24
const OWN_AT = STAGED_AT + 28

/** Below this, a sum of squares may have lost digits, as in `values/coordinates.ts`. */
const SMALLEST_SAFE_SUM = 1e-280

/** Cell width in tolerances. Wide cells mean few to visit; narrow ones, few records in each. */
let width: f64 = 0
/** How many more records have been looked at than sparse cells would hold. */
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

/** The cell of `x + shift`, or `x` itself beyond `far`. Borders keep clear of round numbers. */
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
          stageProbe(probe, state, reinterpret<u64>(cellZ))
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

/** The record that best meets the goal for a staged point, among those of some probes, or -1. */
function search(xy: v128, z: f64, probe: u32, end: u32): u32 {
  const float32 = isFloat32
  const bytes = recordBytes
  // Distances up to this count as the same, and the earliest record then wins.
  const tie = goal === EARLIEST ? tolerance : 0
  const stopsAtFirst = goal === ANY
  let best: u32 = -1
  let bestDistance = tolerance
  let visited: i64 = 0
  for (; probe < end; probe += 4) {
    let entry = (load<u32>(firstOpening(probe, entryMask)) & entryMask) - 1
    for (; <i32>entry >= 0 && !(stopsAtFirst && <i32>best >= 0); visited++) {
      const at = RECORDS_AT + entry * bytes
      const keptXY = loadXY(at, float32)
      const keptZ = loadZ(at, float32)
      const difference = f64x2.sub(keptXY, xy)
      const squares = f64x2.mul(difference, difference)
      let sum =
        f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + (keptZ - z) * (keptZ - z)
      if (!(sum >= SMALLEST_SAFE_SUM)) {
        // Equal points have the same bits, also where they are not finite, and so NaN apart.
        const isEqual =
          !v128.any_true(v128.xor(keptXY, xy)) && reinterpret<u64>(keptZ) === reinterpret<u64>(z)
        if (isEqual) sum = 0
        // Ranking a distance that has underflowed is left to the host, by a debt too large to bear.
        else if (goal === NEAREST && sum >= 0) visited += 1 << 30
      }
      const distance = Math.sqrt(sum)
      const apart = select<f64>(tie, distance, distance <= tie)
      if (apart < bestDistance || (apart === bestDistance && entry < best)) {
        best = entry
        bestDistance = apart
      }
      entry = load<u32>(at + bytes - 4) - 1
    }
  }
  debt += visited
  return best
}

function keep(xy: v128, z: f64, probe: u32, position: u32): u32 {
  const entry = append(position)
  const at = RECORDS_AT + entry * recordBytes
  if (isFloat32) {
    v128.store(at, f32x4.replace_lane(f32x4.demote_f64x2_zero(xy), 2, <f32>z))
  } else {
    v128.store(at, xy)
    store<f64>(at, z, 16)
  }
  link(entry, probe)
  return entry
}

/**
 * Gives points of a batch their entries, and returns how many: a lookup is broken off as soon as
 * the cells prove crowded, and that point is still to do. Kept points lie too far apart for that.
 */
export function visitNear(pointsAt: usize, entriesAt: usize, count: u32, position: i32): u32 {
  const searches = goal === EARLIEST || position < 0
  // A little more than the tolerance, since a distance rounds the difference.
  const probes = stage(
    pointsAt,
    pointBytes,
    count,
    searches ? tolerance * (1 + 4 * f64.EPSILON) : 0,
  )
  if (isLarge()) guess(probes)
  // A probe, of four bytes, may look at two records for free, or at eight in the narrowest cells.
  debt = max<i64>(0, debt) - (width === 2 ? probes << 1 : probes >> 1)
  for (let i: u32 = 0, probe: u32 = 0; i < count; i++) {
    const xy = v128.load(i << 5, STAGED_AT)
    const z = load<f64>(i << 5, Z_AT)
    const end = load<u32>(i << 5, END_AT)
    let entry = search(xy, z, probe, searches ? end : 0)
    if (position < 0) {
      if (isCrowded()) return i
    } else if (<i32>entry < 0) {
      entry = keep(xy, z, load<u32>(i << 5, OWN_AT), position + i)
    }
    store<u32>(entriesAt + (i << 2), entry)
    probe = end
  }
  return count
}

/** Whether searches have by now wasted more than linking every record again would cost. */
export function isCrowded(): bool {
  return debt > <i64>recordCount + 1024
}

/** Halves the cells, unless they are as narrow as they go. Every record must then be linked again. */
export function narrowCells(): bool {
  if (width === 2) return false
  width /= 2
  debt = 0
  return true
}

/** Puts a batch of records, from entry `first` on, into emptied buckets. */
export function relinkNear(recordsAt: usize, first: u32, count: u32): void {
  stage(recordsAt, recordBytes, count, 0)
  for (let i: u32 = 0; i < count; i++) link(first + i, i << 2)
}
