/** Tasks that distribute the points of a block among shards or tiles, and that choose the tiles. */

import { finish, mixNumber } from '../../../core/hash/mix.js'
import { allFinite } from '../../../core/values/coordinates.js'
import { type Box, boxAround } from '../../../io/operations/box.js'
import { joinKeys } from '../../../io/operations/match/keys.js'
import type { Block } from '../read/blocks.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import { offsetsOf } from '../scratch/segmented-file.js'
import { AXES, isNearBox, keepWhere, TOLERANCE_WIDTH } from './keyed-points.js'
import { dimensionsOf, type KeySpec, readEntries, widthOf } from './read-keys.js'
import { cutTiles, eachTile, type Tiling } from './tiling.js'

/** The seed is fixed, because every thread and machine must send a key to the same shard. */
const SHARD_SEED = 0x5eed
const ROOM_FOR_HALOS = 1.1

interface BlockTask {
  block: Block
  keySpec: KeySpec
  to: string
}

export interface ShardSplit extends BlockTask {
  shards: number
  /** If set, only the finite points are distributed, or only the others. */
  only?: 'finite' | 'nonFinite' | undefined
}

export function splitByHash(disk: Disk, { block, keySpec, to, shards, only }: ShardSplit): void {
  const width = widthOf(keySpec)
  const all = readEntries(disk, block, keySpec)
  const entries = only ? keepFinite(all, width, only === 'finite') : all
  const dimensions = dimensionsOf(keySpec)
  const shardOf = borrow('rows', Int32Array, entries.length / width)
  for (let entry = 0; entry < shardOf.length; entry++) {
    let hash = SHARD_SEED
    for (let i = 0; i < dimensions; i++) hash = mixNumber(hash, entries[entry * width + i])
    shardOf[entry] = (finish(hash) >>> 1) % shards
  }
  writeByPart(disk, to, entries, width, shards, (entry, visit) => visit(shardOf[entry]))
}

export interface TileSplit extends BlockTask {
  tiling: string
  /** If set, each point is also copied to every tile within this distance of it. */
  halo?: number | undefined
  /** Leaves out the points that are further than the halo from this box. */
  near?: Box | undefined
}

export function splitByTile(disk: Disk, task: TileSplit): void {
  const { block, halo = -1, near } = task
  const tiling = disk.load<Tiling>(task.tiling)
  const all = readEntries(disk, block, task.keySpec)
  const entries = keepWhere(
    all,
    TOLERANCE_WIDTH,
    (row) =>
      allFinite(all, row * TOLERANCE_WIDTH, AXES) &&
      (!near || isNearBox(all, row * TOLERANCE_WIDTH, near, halo)),
  )

  // Most points go to one tile only. Remembering it saves looking them up again.
  const UNSEEN = -1
  const SEVERAL = -2
  const tileOf = borrow('rows', Int32Array, entries.length / TOLERANCE_WIDTH).fill(UNSEEN)
  let current = 0
  const note = (tile: number): void => {
    tileOf[current] = tileOf[current] === UNSEEN ? tile : SEVERAL
  }
  for (; current < tileOf.length; current++) {
    eachTile(tiling, entries, current * TOLERANCE_WIDTH, halo, note)
  }
  writeByPart(disk, task.to, entries, TOLERANCE_WIDTH, tiling.tiles.length, (entry, visit) => {
    if (tileOf[entry] === SEVERAL) eachTile(tiling, entries, entry * TOLERANCE_WIDTH, halo, visit)
    else visit(tileOf[entry])
  })
}

const keepFinite = (entries: Float64Array, width: number, isWanted = true): Float64Array =>
  keepWhere(entries, width, (entry) => allFinite(entries, entry * width, AXES) === isWanted)

/** Writes each entry to the segment of every part that `eachPart` visits, by a counting sort. */
function writeByPart(
  disk: Disk,
  path: string,
  entries: Float64Array,
  width: number,
  parts: number,
  eachPart: (entry: number, visit: (part: number) => void) => void,
): void {
  const count = entries.length / width
  const starts = new Float64Array(parts + 1)
  const tally = (part: number): void => {
    starts[part + 1] += width
  }
  for (let entry = 0; entry < count; entry++) eachPart(entry, tally)
  for (let part = 0; part < parts; part++) starts[part + 1] += starts[part]

  // With halos, the output can be several times the size of the block. It is then sorted a few
  // parts at a time, to fit the buffer.
  const buffer = borrow('targets', Float64Array, Math.ceil(ROOM_FOR_HALOS * count) * width)
  const sort = (first: number, end: number): void => {
    const next = Uint32Array.from(starts.subarray(first, end), (start) => start - starts[first])
    let entry = 0
    const place = (part: number): void => {
      if (part < first || part >= end) return
      const to = next[part - first]
      for (let i = 0; i < width; i++) buffer[to + i] = entries[entry * width + i]
      next[part - first] = to + width
    }
    for (; entry < count; entry++) eachPart(entry, place)
  }
  disk.write(path, (file) => {
    file.write(offsetsOf(starts))
    for (let first = 0, end = 0; first < parts; first = end) {
      while (end < parts && starts[end + 1] - starts[first] <= buffer.length) end++
      sort(first, end)
      file.write(buffer.subarray(0, starts[end] - starts[first]))
    }
  })
}

export interface SampleTask extends BlockTask {
  /** About one point in this many is sampled. */
  spacing: number
}

/** Samples a block's finite points. Returns their bounding box, and the number of other points. */
export function sampleBlock(disk: Disk, { block, keySpec, to, spacing }: SampleTask) {
  const entries = keepFinite(readEntries(disk, block, keySpec), TOLERANCE_WIDTH)
  const count = entries.length / TOLERANCE_WIDTH
  const sample: number[] = []
  for (let first = 0; first < count; first += spacing) {
    // The offset is pseudo-random, since a fixed step could hit the same spot in every scan line.
    const entry = first + ((finish(mixNumber(SHARD_SEED, block.start + first)) >>> 1) % spacing)
    if (entry < count)
      sample.push(...entries.subarray(entry * TOLERANCE_WIDTH, entry * TOLERANCE_WIDTH + AXES))
  }
  disk.save(to, Float64Array.from(sample))
  return { box: boxAround(entries, TOLERANCE_WIDTH), nonFinite: block.count - count }
}

export interface CutTask {
  samples: string[]
  perTile: number
  tolerance: number
  to: string
}

/** Cuts space into tiles, going by the samples of all the blocks, and returns the tiles' boxes. */
export function cutSpace(disk: Disk, { samples, perTile, tolerance, to }: CutTask): Box[] {
  const sample = joinKeys(samples.map((path) => disk.load<Float64Array>(path))) as Float64Array
  const tiling = cutTiles(sample, perTile, tolerance)
  disk.save(to, tiling)
  return tiling.tiles
}
