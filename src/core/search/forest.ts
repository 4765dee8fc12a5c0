import { allocate, enlarge } from '../table/allocate.js'
import { offerEntries, type Search } from './candidates.js'
import { NO_ENTRY } from './nearest-search.js'
import type { PointStore } from './store.js'
import { LEAF_SIZE, Tree } from './tree.js'

const WAITING = -1

const waiting = new Int32Array(LEAF_SIZE)

/**
 * A changing set of points in k-d trees, which cannot grow once they are built. New points wait
 * until a search needs them. They then form one tree together with all trees that are not much
 * larger. So there are O(log n) trees, and each point is rebuilt into a new one O(log n) times.
 */
export class Forest {
  readonly #points: PointStore
  /** The trees, largest first. */
  readonly #trees: Tree[] = []
  /** By entry: its slot, counting through all the trees in turn, or `WAITING`. */
  #slots: Int32Array
  /** The entries that are in no tree yet. Some of them may have been removed since. */
  #waiting: number[] = []

  /** Starts with every point waiting. */
  constructor(points: PointStore) {
    this.#points = points
    this.#slots = allocate(Int32Array, points.capacity)
    for (let entry = 0; entry < points.end; entry++) this.add(entry)
  }

  /** How many points are waiting to be put in a tree. */
  get backlog(): number {
    return this.#waiting.length
  }

  /** Makes room for the store's new capacity. */
  grow(): void {
    this.#slots = enlarge(this.#slots, this.#points.capacity)
  }

  add(entry: number): void {
    if (this.#slots[entry] === WAITING) return
    this.#slots[entry] = WAITING
    this.#waiting.push(entry)
  }

  remove(entry: number): void {
    let slot = this.#slots[entry]
    if (slot === WAITING || !this.#points.isFindable(entry)) return
    let tree = 0
    while (slot >= this.#trees[tree].entries.length) slot -= this.#trees[tree++].entries.length
    this.#trees[tree].remove(slot)
  }

  /**
   * Puts the waiting points in a tree, unless they would fit in one leaf and so are as quick to
   * scan.
   */
  update(): void {
    if (this.#waiting.length <= LEAF_SIZE) return
    const trees = this.#trees
    const newcomers = this.#waiting.filter((entry) => this.#points.isFindable(entry))
    let size = newcomers.length
    let kept = trees.length
    while (kept > 0 && trees[kept - 1].size <= 2 * size) size += trees[--kept].size

    const entries = allocate(Int32Array, size)
    entries.set(newcomers)
    let filled = newcomers.length
    for (const merged of trees.slice(kept)) {
      for (const entry of merged.entries) if (entry !== NO_ENTRY) entries[filled++] = entry
    }
    const tree = new Tree(this.#points, entries)

    trees.length = kept
    const firstSlot = trees.reduce((slots, { entries }) => slots + entries.length, 0)
    for (const entry of this.#waiting) this.#slots[entry] = 0
    for (let slot = 0; slot < size; slot++) this.#slots[entries[slot]] = firstSlot + slot
    if (size > 0) trees.push(tree)
    this.#waiting = []
  }

  /** Searches the trees and the waiting points. Call `update` first. */
  search(search: Search): void {
    for (const tree of this.#trees) tree.search(search)
    let count = 0
    for (const entry of this.#waiting) if (this.#points.holes[entry] === 0) waiting[count++] = entry
    if (count > 0) offerEntries(search, this.#points, waiting, count)
  }
}
