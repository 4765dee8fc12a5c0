import { enlarge } from '../table/allocate.js'
import type { Epoch } from '../table/cursor.js'
import { HOLE, skipHoles } from '../table/holes.js'

/**
 * V8 limits a `Map` to 2^24 keys, and deleted keys can take up half of that. So more items use
 * several maps.
 */
const MOST_PER_MAP = 2 ** 23
const NO_HOLES = new Uint8Array(0)

/**
 * Maps a `SpatialHash`'s items to their entries and back. Items compare as `Map` keys do. Entries
 * are numbered in insertion order, and a deleted one leaves a hole until `compact`.
 */
export class Items<Item> {
  /** Live entries lie in `first` to `end`, exclusive. */
  first = 0
  end: number
  /** For each entry below this one, the item is the entry's own number, and is not stored. */
  #numbered: number
  /** The items of the entries from `#numbered` on. */
  #items: (Item | undefined)[] = []
  #maps: Map<Item, number>[] = [new Map()]
  /**
   * Marks deleted entries, as in a table. It grows only when one is deleted, so any entry past its
   * end is live.
   */
  #holes: Uint8Array = NO_HOLES
  #epoch: Epoch | undefined

  /** Starts with the numbers below `count` as its items. */
  constructor(count = 0) {
    this.end = this.#numbered = count
  }

  /** The item's entry, or -1. */
  find(item: Item): number {
    const isNumbered = typeof item === 'number' && item >>> 0 === item && item < this.#numbered
    if (isNumbered && this.#isLive(item)) return item | 0
    for (const map of this.#maps) {
      const entry = map.get(item)
      if (entry !== undefined) return entry
    }
    return -1
  }

  at(entry: number): Item {
    return (entry < this.#numbered ? entry : this.#items[entry - this.#numbered]) as Item
  }

  /** Returns the item of each entry. The result may be `entries` itself. */
  allAt(entries: number[]): Item[] {
    if (this.#numbered === this.end) return entries as Item[]
    const items = new Array<Item>(entries.length)
    for (let i = 0; i < entries.length; i++) items[i] = this.at(entries[i])
    return items
  }

  /** Gives a new item the next entry. */
  append(item: Item): void {
    addToMaps(this.#maps, item, this.end)
    // As in a `Map`, -0 is kept as 0.
    this.#items.push(item === 0 ? (0 as Item) : item)
    this.end++
  }

  remove(entry: number): void {
    if (entry >= this.#holes.length) this.#holes = enlarge(this.#holes, 2 * this.end)
    if (entry >= this.#numbered) {
      for (const map of this.#maps) map.delete(this.at(entry))
      this.#items[entry - this.#numbered] = undefined
    }
    this.#holes[entry] = HOLE
    this.first = this.nextLive(this.first)
  }

  /** Closes the holes. */
  compact(): void {
    const items: Item[] = []
    const maps = [new Map<Item, number>()]
    for (let entry = this.first; entry < this.end; entry = this.nextLive(entry + 1)) {
      addToMaps(maps, this.at(entry), items.push(this.at(entry)) - 1)
    }
    this.#renumber(items, maps, enlarge(this.#holes.subarray(0, this.end), this.end))
  }

  /** A copy with no holes. */
  clone(): Items<Item> {
    const copy = new Items<Item>(this.#holes === NO_HOLES ? this.#numbered : 0)
    for (let entry = this.nextLive(copy.end); entry < this.end; entry = this.nextLive(entry + 1)) {
      copy.append(this.at(entry))
    }
    return copy
  }

  clear(): void {
    this.#renumber([], [new Map()], undefined)
  }

  /** The first live entry from `entry` on, or else `end`. */
  nextLive(entry: number): number {
    return skipHoles(this.#holes, entry, Math.min(this.end, this.#holes.length))
  }

  currentEpoch(): Epoch {
    this.#epoch ??= { next: undefined, dropped: undefined }
    return this.#epoch
  }

  #isLive(entry: number): boolean {
    return entry >= this.#holes.length || this.#holes[entry] === 0
  }

  #renumber(items: Item[], maps: Map<Item, number>[], dropped: Uint8Array | undefined): void {
    this.#holes = NO_HOLES
    this.#items = items
    this.#maps = maps
    this.#numbered = this.first = 0
    this.end = items.length
    const ended = this.#epoch
    if (!ended) return
    ended.dropped = dropped
    ended.next = this.#epoch = { next: undefined, dropped: undefined }
  }
}

function addToMaps<Item>(maps: Map<Item, number>[], item: Item, entry: number): void {
  if (maps[maps.length - 1].size >= MOST_PER_MAP) maps.push(new Map())
  maps[maps.length - 1].set(item, entry)
}
