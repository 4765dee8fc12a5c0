import { hashInt32 } from '../hash/hashes.js'
import { acquireKernel, type Kernel, releaseKernel } from './load-kernel.js'
import type { ExactNumbering, Source } from './numbering.js'

/** Points per call into the kernel, as in `kernel/memory.ts`. */
const WINDOW = 4096
/** With fewer points, a call is over before the kernel could pay for itself. */
const FEWEST_POINTS = 64
/** The buckets start out sized for this many points, which then show how many are to be expected. */
const SAMPLE = 16384

/** Feeds the kernel a window at a time, and grows its buckets ahead of need. */
export class KernelNumbering implements ExactNumbering {
  readonly #kernel: Kernel
  readonly #window: Float32Array | Float64Array
  readonly #entries: Int32Array
  /** The most points that will be inserted, and how many have been. */
  readonly #total: number
  #inserted = 0
  /** How many records the buckets are sized for. */
  #capacity: number

  /** Undefined if the kernel has no path for these points, no room for them, or cannot run. */
  static open(
    total: number,
    dimensions: number,
    float32: boolean,
    tolerance: number,
  ): KernelNumbering | undefined {
    if (total < FEWEST_POINTS || total >= 2 ** 28 || dimensions < 2 || dimensions > 3) return
    // The kernel never rescales a distance, which is right while a tolerance's square is in range.
    if (tolerance !== 0 && (tolerance < 1e-130 || tolerance > 1e130)) return
    const kernel = acquireKernel()
    if (!kernel?.start(total, dimensions, float32, tolerance, hashInt32(0), hashInt32(1))) return
    return new KernelNumbering(kernel, total, float32)
  }

  private constructor(kernel: Kernel, total: number, float32: boolean) {
    const { buffer } = kernel.memory
    this.#kernel = kernel
    this.#window = new (float32 ? Float32Array : Float64Array)(
      buffer,
      kernel.WINDOW_AT.value,
      3 * WINDOW,
    )
    this.#entries = new Int32Array(buffer, kernel.ENTRIES_AT.value, WINDOW)
    this.#total = total
    this.#capacity = Math.min(total, SAMPLE)
    kernel.resize(this.#capacity)
  }

  get size(): number {
    return this.#kernel.recordCount.value
  }

  insert(source: Source): Int32Array {
    return this.#visit(source, true)
  }

  find(source: Source): Int32Array {
    return this.#visit(source, false)
  }

  close(): void {
    releaseKernel(this.#kernel)
  }

  #visit(source: Source, insert: boolean): Int32Array {
    const numbers = new Int32Array(source.count)
    for (let first = 0; first < source.count; first += WINDOW) {
      const count = Math.min(WINDOW, source.count - first)
      if (insert) this.#makeRoom(count)
      source.load(first, count, this.#window)
      this.#kernel.visit(count, insert)
      numbers.set(this.#entries.subarray(0, count), first)
    }
    return numbers
  }

  /** Supposes that new points will keep coming at the rate seen so far. */
  #makeRoom(count: number): void {
    const { size } = this
    const total = this.#total
    const inserted = this.#inserted
    this.#inserted += count
    if (size + count <= this.#capacity) return
    const expected = Math.ceil(Math.max((1.125 * size * total) / inserted, 2 * size)) + WINDOW
    this.#capacity = Math.min(expected, size + total - inserted)
    this.#kernel.resize(this.#capacity)
  }
}
