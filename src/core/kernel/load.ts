import hex from 'virtual:kernel'
import type { Goal } from './protocol.js'

/** The exports of `assembly/index.ts`, which describes each. Booleans come back as 1 or 0. */
export interface Kernel {
  memory: WebAssembly.Memory
  describeJob(
    dimensions: number,
    float32: boolean,
    tolerance: number,
    goal: Goal,
    seed: number,
  ): void
  startTable(total: number, cellWidth: number): number
  resize(records: number): void
  insert(count: number, position: number): number
  lookUp(count: number): number
  startTree(targets: number, queries: number, wanted: number): number
  addTargets(count: number, first: number): void
  buildTree(): number
  addQueries(count: number, first: number): void
  answer(withDistances: boolean): void
  listPairs(mostCounted: number, mostStored: number, ofQueries: boolean): number
  labelClusters(count: number): number
}

/** An instance's memory never shrinks, so one that has grown past this is only held weakly. */
const LARGEST_KEPT_BYTES = 64 << 20

/** The compiled module, or `null` once the host has refused WebAssembly. */
let compiled: WebAssembly.Module | null | undefined
let idle: { deref(): Kernel | undefined } | undefined

/** The first call waits for this, so it makes no strings. Node 24 and older have no `fromHex`. */
function decode(digits: string): Uint8Array<ArrayBuffer> {
  const { fromHex } = Uint8Array as { fromHex?: typeof decode }
  if (fromHex) return fromHex(digits)
  const bytes = new Uint8Array(digits.length / 2)
  for (let i = 0; i < bytes.length; i++) {
    // The codes of '0' to '9' are 48 to 57, and those of 'a' to 'f' are 97 to 102.
    const high = digits.charCodeAt(2 * i)
    const low = digits.charCodeAt(2 * i + 1)
    bytes[i] = 16 * (high - (high < 97 ? 48 : 87)) + low - (low < 97 ? 48 : 87)
  }
  return bytes
}

/** Returns an instance that nobody else is using, or `undefined` if the host cannot make one. */
export function acquireKernel(): Kernel | undefined {
  const kernel = idle?.deref()
  idle = undefined
  if (kernel || compiled === null) return kernel
  try {
    compiled ??= new WebAssembly.Module(decode(hex))
    return new WebAssembly.Instance(compiled).exports as unknown as Kernel
  } catch {
    // Compiling fails for good if the host lacks WebAssembly or SIMD, or a policy forbids them.
    // Making an instance fails if memory is short, so the next call tries that again.
    compiled ??= null
    return undefined
  }
}

/**
 * Keeps an instance for the next call. Touching new memory takes as long as the work itself, so
 * even a large instance is reused until the garbage collector takes it.
 */
export function releaseKernel(kernel: Kernel): void {
  const isSmall = kernel.memory.buffer.byteLength <= LARGEST_KEPT_BYTES
  idle = isSmall ? { deref: () => kernel } : new WeakRef(kernel)
}
