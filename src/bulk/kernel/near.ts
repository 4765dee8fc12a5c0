// Points within a tolerance. This is `../grid.ts` for two and three dimensions, and its reasoning
// holds here. A bucket stands for a cell, and names the cell's latest record. A record is x, y and
// z, then the number of the record before it in the cell, plus one. Cells whose tags and probes
// coincide share a list, which does no harm: the distance decides.

import {
  clearBuckets,
  entryMask,
  groupOf,
  mix,
  nextGroup,
  openings,
  prefetch,
  recordCount,
  seed,
  setRecordCount,
  stageProbe,
  tagOf,
} from './buckets'
import { BATCH, ENTRIES_AT, RECORDS_AT, STAGED_AT, WINDOW_AT } from './memory'

let dimensions: u32 = 0
let isFloat32 = false
let recordBytes: u32 = 0
let tolerance: f64 = 0
/** Cell width in tolerances. It halves, down to 2, once `debt` outweighs a rebuild. */
let width: f64 = 0
let debt: i64 = 0
let capacity: u32 = 0

/** Returns the size of a record. */
export function startNear(pointDimensions: u32, float32: bool, within: f64): u32 {
  dimensions = pointDimensions
  isFloat32 = float32
  recordBytes = float32 ? 16 : 28
  tolerance = within
  width = 32
  debt = 0
  return recordBytes
}

function loadXY(at: usize, float32: bool): v128 {
  return float32 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at)
}

function loadZ(at: usize, float32: bool): f64 {
  return float32 ? <f64>load<f32>(at, 8) : load<f64>(at, 16)
}

/** The cell of `x + shift`, or `x` itself where floats are too far apart to be near each other. */
function cells(x: v128, shift: v128, scale: v128, phase: v128, far: v128): v128 {
  const cell = f64x2.floor(f64x2.add(f64x2.mul(f64x2.add(x, shift), scale), phase))
  return v128.bitselect(cell, x, f64x2.le(f64x2.abs(x), far))
}

function canonical(x: f64): f64 {
  return F64.isNaN(x) ? NaN : x + 0
}

function stageCell(probe: u32, x: f64, y: f64, z: f64): void {
  stageProbe(
    probe,
    mix(mix(mix(seed, reinterpret<u64>(x)), reinterpret<u64>(y)), reinterpret<u64>(z)),
  )
}

/**
 * Stages each point as x, y, z and the end of its run of probes: one for its own cell and, if
 * `search` is set, one for each other cell in reach. Returns the number of probes.
 */
function stage(from: usize, step: u32, count: u32, search: bool): u32 {
  const float32 = isFloat32
  const hasZ = dimensions === 3
  const reach = tolerance * (1 + 4 * f64.EPSILON)
  const up = f64x2.splat(reach)
  const down = f64x2.neg(up)
  const here = f64x2.splat(0)
  const scale = f64x2.splat(1 / (width * reach))
  const far = f64x2.splat(reach * 9007199254740992.0)
  const phaseXY = f64x2(0.7, 0.5541)
  const phaseZ = f64x2.splat(0.4082)
  let probes: u32 = 0
  for (let i: u32 = 0; i < count; i++, from += step) {
    const xy = loadXY(from, float32)
    const z = hasZ ? loadZ(from, float32) : 0
    const zz = f64x2.splat(z)
    const nans = f64x2.add(f64x2.sub(xy, xy), f64x2.sub(zz, zz))
    if (v128.any_true(nans)) {
      stageCell(
        probes++,
        canonical(f64x2.extract_lane(xy, 0)),
        canonical(f64x2.extract_lane(xy, 1)),
        canonical(z),
      )
    } else {
      const own = cells(xy, here, scale, phaseXY, far)
      const ownX = f64x2.extract_lane(own, 0)
      const ownY = f64x2.extract_lane(own, 1)
      const ownZ = f64x2.extract_lane(cells(zz, here, scale, phaseZ, far), 0)
      stageCell(probes++, ownX, ownY, ownZ)
      const low = cells(xy, down, scale, phaseXY, far)
      const spans = f64x2.sub(cells(xy, up, scale, phaseXY, far), low)
      const lowZ = cells(zz, hasZ ? down : here, scale, phaseZ, far)
      const spanZ = f64x2.sub(cells(zz, hasZ ? up : here, scale, phaseZ, far), lowZ)
      if (search && v128.any_true(v128.or(spans, spanZ))) {
        for (let dz: f64 = 0; dz <= f64x2.extract_lane(spanZ, 0); dz++) {
          for (let dy: f64 = 0; dy <= f64x2.extract_lane(spans, 1); dy++) {
            for (let dx: f64 = 0; dx <= f64x2.extract_lane(spans, 0); dx++) {
              const cellX = f64x2.extract_lane(low, 0) + dx
              const cellY = f64x2.extract_lane(low, 1) + dy
              const cellZ = f64x2.extract_lane(lowZ, 0) + dz
              stageCell(probes, cellX, cellY, cellZ)
              probes += <u32>(cellX !== ownX) | <u32>(cellY !== ownY) | <u32>(cellZ !== ownZ)
            }
          }
        }
      }
    }
    v128.store(i << 5, xy, STAGED_AT)
    store<f64>(i << 5, z, STAGED_AT + 16)
    store<u32>(i << 5, probes, STAGED_AT + 24)
  }
  return probes
}

/** The bucket of a probe's cell, which is empty if the cell is. */
function cellSlot(probe: u32): usize {
  let group = groupOf(probe)
  let lanes = openings(group, tagOf(probe), entryMask)
  while (lanes === 0) {
    group = nextGroup(group)
    lanes = openings(group, tagOf(probe), entryMask)
  }
  return group + (ctz(lanes) << 2)
}

/** Puts a record at the head of the list of a probe's cell. */
function link(entry: u32, probe: u32): void {
  const slot = cellSlot(probe)
  store<u32>((entry + 1) * recordBytes, load<u32>(slot) & entryMask, RECORDS_AT - 4)
  store<u32>(slot, tagOf(probe) | (entry + 1))
}

function same(a: v128, b: v128): v128 {
  return v128.or(f64x2.eq(a, b), v128.and(f64x2.ne(a, a), f64x2.ne(b, b)))
}

/** Gives each staged point its entry, and returns how many records it had to look at. */
function search(entriesAt: usize, count: u32): u32 {
  const float32 = isFloat32
  const bytes = recordBytes
  const within = tolerance
  let records = recordCount
  let visited: u32 = 0
  let probe: u32 = 0
  for (let i: u32 = 0; i < count; i++) {
    const xy = v128.load(i << 5, STAGED_AT)
    const z = load<f64>(i << 5, STAGED_AT + 16)
    const ownProbe = probe
    let earliest = records
    for (const end = load<u32>(i << 5, STAGED_AT + 24); probe < end; probe++) {
      for (let next = load<u32>(cellSlot(probe)) & entryMask; next !== 0; visited++) {
        const at = RECORDS_AT + (next - 1) * bytes
        const keptXY = loadXY(at, float32)
        const keptZ = loadZ(at, float32)
        const difference = f64x2.sub(keptXY, xy)
        const squares = f64x2.mul(difference, difference)
        const sum =
          f64x2.extract_lane(squares, 0) +
          f64x2.extract_lane(squares, 1) +
          (keptZ - z) * (keptZ - z)
        let isNear = Math.sqrt(sum) <= within
        // Equal points that are not finite are NaN apart.
        if (F64.isNaN(sum))
          isNear = i64x2.all_true(
            v128.and(same(keptXY, xy), same(f64x2.splat(keptZ), f64x2.splat(z))),
          )
        earliest = min(earliest, (next - 1) | (<u32>isNear - 1))
        next = load<u32>(at + bytes - 4)
      }
    }
    if (earliest === records) {
      const at = RECORDS_AT + records * bytes
      if (float32) {
        v128.store(at, f32x4.replace_lane(f32x4.demote_f64x2_zero(xy), 2, <f32>z))
      } else {
        v128.store(at, xy)
        store<f64>(at, z, 16)
      }
      link(records++, ownProbe)
    }
    store<u32>(entriesAt + (i << 2), earliest)
  }
  setRecordCount(records)
  return visited
}

/** Gives each point in the window the entry of the earliest record in reach, or else a new one. */
export function visitNear(count: u32): void {
  const pointBytes = dimensions * (isFloat32 ? 4 : 8)
  for (let first: u32 = 0; first < count; first += BATCH) {
    const length = min(BATCH, count - first)
    const probes = stage(WINDOW_AT + first * pointBytes, pointBytes, length, true)
    prefetch(probes, recordBytes)
    const visited = search(ENTRIES_AT + first * 4, length)
    debt = max<i64>(0, debt + visited - 2 * probes)
    if (debt > <i64>recordCount + 1024 && width > 2) {
      width /= 2
      debt = 0
      resizeNear(capacity)
    }
  }
}

/** Sizes the buckets for `records`, and links those there are again. */
export function resizeNear(records: u32): void {
  capacity = records
  clearBuckets(records)
  for (let first: u32 = 0; first < recordCount; first += BATCH) {
    const length = min(BATCH, recordCount - first)
    stage(RECORDS_AT + first * recordBytes, recordBytes, length, false)
    for (let i: u32 = 0; i < length; i++) link(first + i, i)
  }
}
