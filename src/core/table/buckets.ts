/**
 * The part of a hash table that knows only hashes and entry numbers.
 *
 * `slots` is probed linearly from `hash & mask`. An empty slot is 0. A full one holds its entry
 * number plus one in the bits under the mask, and the high bits of its hash in the rest, so a probe
 * passes most other keys without reading them:
 *
 *     | high bits of the hash | entry + 1 |
 *                             └── mask ───┘
 *
 * Each kind of table has its own probe loop, so that V8 compiles the comparison of keys into it.
 */

import { bucketCountFor } from './capacity.js'
import { Arena, countOf, type Kept, packColumn } from './columns.js'

/** How many keys are prefetched at a time. */
export const BATCH = 256

/** What a probe returns: the key's entry or, if negative, `~slot` of the empty slot where it belongs. */
export type Probe = number

/** Whether a full slot may belong to a key with this hash. */
export function mayHold(content: number, hash: number, mask: number): boolean {
  return ((content ^ hash) & ~mask) === 0
}

export function entryOf(content: number, mask: number): number {
  return (content & mask) - 1
}

/** Prefetching stores its reads here, or V8 would drop them as unused. */
const sink = new Int32Array(1)

/** Memory for a table's keys, of `keyBytes` each, and then for its buckets. */
export function arenaFor(capacity: number, keyBytes: number): Arena {
  return new Arena((keyBytes + 4) * capacity + 4 * bucketCountFor(capacity))
}

/** A table with more slots than this no longer fits in the processor's nearer caches. */
const CACHED_SLOTS = 2 ** 16

export class Buckets {
  readonly slots: Int32Array
  readonly mask: number
  /** The hash of each entry, so that growth, deletion and set algebra never hash a key again. */
  readonly hashes: Int32Array

  constructor(capacity: number, arena: Arena = arenaFor(capacity, 0)) {
    this.hashes = arena.column(Int32Array, capacity)
    this.slots = arena.column(Int32Array, bucketCountFor(capacity))
    this.mask = this.slots.length - 1
  }

  /** Puts an entry in the empty slot that a probe for its key has just returned. */
  occupy(vacancy: Probe, hash: number, entry: number): void {
    this.slots[~vacancy] = (hash & ~this.mask) | (entry + 1)
    this.hashes[entry] = hash
  }

  /** What a probe would return for a key that is known to be absent. */
  vacancyFor(hash: number): Probe {
    const { slots, mask } = this
    let slot = hash & mask
    while (slots[slot] !== 0) slot = (slot + 1) & mask
    return ~slot
  }

  /** Removes an entry, and shifts later slots back over the gap, so that no tombstone is needed. */
  vacate(entry: number): void {
    const { slots, mask, hashes } = this
    let gap = hashes[entry] & mask
    while (entryOf(slots[gap], mask) !== entry) gap = (gap + 1) & mask
    for (let slot = (gap + 1) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const home = hashes[entryOf(slots[slot], mask)]
      // An entry may move back as far as the slot where its probe starts, and no further.
      if (((slot - home) & mask) < ((slot - gap) & mask)) continue
      slots[gap] = slots[slot]
      gap = slot
    }
    slots[gap] = 0
  }

  /** Fills these empty buckets with the kept entries of `source`, which are numbered again from 0. */
  copyFrom(source: Buckets, kept: Kept): this {
    packColumn(source.hashes, 1, kept, this.hashes)
    if (typeof kept === 'number' && source.mask === this.mask) this.slots.set(source.slots)
    else this.placeAll(countOf(kept))
    return this
  }

  /** Fills the empty slots from the first `count` hashes. Their keys all differ, so none is compared. */
  placeAll(count: number): void {
    const { slots, mask, hashes } = this
    for (let first = 0; first < count; first += BATCH) {
      const end = Math.min(first + BATCH, count)
      this.prefetch(hashes, first, end)
      for (let entry = first; entry < end; entry++) {
        const hash = hashes[entry]
        slots[~this.vacancyFor(hash)] = (hash & ~mask) | (entry + 1)
      }
    }
  }

  /**
   * Reads the first slot of each hash from `first` to `end`. With no branch between these reads, their
   * cache misses overlap, whereas the probes that follow would wait for each miss in turn.
   */
  prefetch(hashes: Int32Array, first: number, end: number): void {
    const { slots, mask } = this
    let bits = 0
    // V8 checks both arrays again on each turn, which limits how many misses the processor can have
    // in flight. So a turn reads four slots. The last few hashes of a batch may go without.
    for (let i = first; i + 3 < end; i += 4) {
      bits ^= slots[hashes[i] & mask] ^ slots[hashes[i + 1] & mask]
      bits ^= slots[hashes[i + 2] & mask] ^ slots[hashes[i + 3] & mask]
    }
    sink[0] = bits
  }

  /** After `prefetch`, does the same for the key that each of those slots may hold. */
  prefetchKeys(
    hashes: Int32Array,
    first: number,
    end: number,
    keys: Float64Array,
    width: number,
  ): void {
    const { slots, mask } = this
    if (mask < CACHED_SLOTS) return
    let sum = 0
    for (let i = first; i < end; i++) {
      const content = slots[hashes[i] & mask]
      // A slot that is empty, or is another key's, reads entry 0 instead of taking a branch.
      const isCandidate = Number(mayHold(content, hashes[i], mask)) & Number(content !== 0)
      sum += keys[(entryOf(content, mask) & (0 - isCandidate)) * width]
    }
    sink[0] = sum
  }
}

/** Shared by all tables that have no buckets of their own. It is never written to. */
export const NO_BUCKETS: Buckets = /* @__PURE__ */ new Buckets(0)
