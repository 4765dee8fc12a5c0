import hex from 'virtual:kernel'
import type { Goal } from './protocol.js'

/** The exports of `assembly/index.ts`, where each is described. Truth comes back as 1 or 0. */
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
  listPairs(most: number): number
  labelClusters(count: number): number
}

/** An instance's memory never shrinks, so one that has grown past this is left to the collector. */
const LARGEST_KEPT_BYTES = 64 << 20

/** Null once the host has refused WebAssembly. */
let compiled: WebAssembly.Module | null | undefined
let idle: { deref(): Kernel | undefined } | undefined

/** An instance for the caller alone, or `undefined` where the host cannot give one. */
export function acquireKernel(): Kernel | undefined {
  const kernel = idle?.deref()
  idle = undefined
  if (kernel || compiled === null) return kernel
  try {
    compiled ??= new WebAssembly.Module(
      Uint8Array.from(hex.match(/../g) ?? [], (byte) => Number(`0x${byte}`)),
    )
    return new WebAssembly.Instance(compiled).exports as unknown as Kernel
  } catch {
    // No WebAssembly, no SIMD, a policy that forbids them, or (for now) no memory.
    compiled ??= null
    return undefined
  }
}

/** Fresh memory costs as much as the work, so even a large instance serves until it is collected. */
export function releaseKernel(kernel: Kernel): void {
  const isSmall = kernel.memory.buffer.byteLength <= LARGEST_KEPT_BYTES
  idle = isSmall ? { deref: () => kernel } : new WeakRef(kernel)
}
