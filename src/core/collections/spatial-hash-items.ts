import { hashInt32 } from '../hash/hashes.js'
import type { NeighborIndex } from '../search/neighbor-index.js'
import { enlarge } from '../table/allocate.js'
import { type Epoch, nextEpoch } from '../table/cursor.js'
import { skipHoles } from '../table/holes.js'

/**
 * V8 limits a `Map` to 2^24 keys, and deleted keys can take up half of that. So more items use
 * several maps.
 */
const MOST_PER_MAP = 2 ** 23
/** One deleted object in this many is remembered. Remembering all would slow every deletion. */
const REMEMBER_ONE_IN = 16

/**
 * Maps a `SpatialHash`'s items to the entries of its index, and back. Items compare as `Map` keys
 * do. This is no `HashTable`, because a built-in `Map` finds an object several times faster.
 *
 * A `Map` has one trap: each deletion of a key slows the later searches for it, until the map is
 * next resized. So a key that keeps coming and going must be overwritten, and not deleted. A deleted
 * primitive simply stays in its map, where it leads to a hole. An object must be free to be
 * collected, so it is deleted, but one that keeps coming back soon ends up in `#remembered`.
 */
export class Items<Item> {
  /** Has the positions and the holes. It may be replaced while it is empty. */
  index: NeighborIndex
  /** Live entries lie in `first` to `end`, exclusive. */
  first = 0
  end: number
  /** For each entry below this one, the item is the entry's own number, and is not stored. */
  #numbered: number
  /** The items of the entries from `#numbered` on. */
  #items: (Item | undefined)[] = []
  #maps: Map<Item, number>[] = [new Map()]
  /** The latest entries of a random few of the objects that were ever deleted from `#maps`. */
  #remembered: WeakMap<object, number> | undefined
  #epoch: Epoch | undefined

  /** The first `numbered` entries of the index get their own numbers as items. */
  constructor(index: NeighborIndex, numbered = 0) {
    this.index = index
    this.end = this.#numbered = numbered
  }

  /** The item's entry, or -1. */
  find(item: Item): number {
    const { holes } = this.index
    const isNumbered = typeof item === 'number' && item >>> 0 === item && item < this.#numbered
    if (isNumbered && holes[item] === 0) return item | 0
    for (const map of this.#maps) {
      const entry = map.get(item)
      if (entry !== undefined && holes[entry] === 0) return entry
    }
    const entry = this.#remembered?.get(item as object)
    return entry !== undefined && holes[entry] === 0 ? entry : -1
  }

  at(entry: number): Item {
    return (entry < this.#numbered ? entry : this.#items[entry - this.#numbered]) as Item
  }

  /** Returns the item of each entry. The result may be `entries` itself. */
  allAt(entries: number[]): Item[] {
    if (this.#items.length === 0) return entries as Item[]
    const items = new Array<Item>(entries.length)
    for (let i = 0; i < entries.length; i++) items[i] = this.at(entries[i])
    return items
  }

  /** Gives a new item the next entry. The caller then appends its position to the index. */
  append(item: Item): void {
    if (this.#remembered?.has(item as object)) this.#remembered.set(item as object, this.end)
    else addToMaps(this.#maps, item, this.end)
    // As in a `Map`, -0 is kept as 0.
    this.#items.push(item === 0 ? (0 as Item) : item)
    this.end++
  }

  remove(entry: number): void {
    const item = this.at(entry)
    if (typeof item === 'function' || (typeof item === 'object' && item !== null)) {
      for (const map of this.#maps) map.delete(item)
      if (hashInt32(entry) % REMEMBER_ONE_IN === 0) {
        this.#remembered ??= new WeakMap()
        this.#remembered.set(item, entry)
      }
      this.#items[entry - this.#numbered] = undefined
    }
    this.index.remove(entry)
    this.first = this.nextLive(this.first)
  }

  /** Closes the holes. */
  compact(): void {
    const { index, end } = this
    const items: Item[] = []
    const maps = [new Map<Item, number>()]
    for (let entry = this.first; entry < end; entry = this.nextLive(entry + 1)) {
      addToMaps(maps, this.at(entry), items.push(this.at(entry)) - 1)
    }
    this.#renumber(items, maps, enlarge(index.holes.subarray(0, end), end))
    index.compact(2 * index.size)
  }

  /** A copy with no holes. */
  clone(): Items<Item> {
    const { index, end } = this
    const copy = new Items<Item>(index.clone(), index.size === end ? this.#numbered : 0)
    for (let entry = this.nextLive(copy.end); entry < end; entry = this.nextLive(entry + 1)) {
      copy.append(this.at(entry))
    }
    return copy
  }

  clear(): void {
    this.index.clear()
    this.#renumber([], [new Map()], undefined)
  }

  /** The first live entry from `entry` on, or else `end`. */
  nextLive(entry: number): number {
    const { index, end } = this
    return index.size === end ? entry : skipHoles(index.holes, entry, end)
  }

  currentEpoch(): Epoch {
    this.#epoch ??= { next: undefined, dropped: undefined }
    return this.#epoch
  }

  #renumber(items: Item[], maps: Map<Item, number>[], dropped: Uint8Array | undefined): void {
    this.#items = items
    this.#maps = maps
    this.#remembered = undefined
    this.#numbered = this.first = 0
    this.end = items.length
    this.#epoch = nextEpoch(this.#epoch, dropped)
  }
}

function addToMaps<Item>(maps: Map<Item, number>[], item: Item, entry: number): void {
  if (maps[maps.length - 1].size >= MOST_PER_MAP) maps.push(new Map())
  maps[maps.length - 1].set(item, entry)
}
