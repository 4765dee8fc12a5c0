import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expect } from 'vitest'

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')

/** Buffers are freed in the background, which the second collection waits for. */
function bytesInUse() {
  gc()
  gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/**
 * Returns what `build` returns, and fails if that keeps `most` bytes alive, give or take 300 kB. The
 * optimising compiler can hold on to garbage while it works, so this waits for the count to fall.
 */
export async function buildWithin(most, build) {
  const before = bytesInUse()
  const kept = build()
  await expect.poll(() => bytesInUse() - before, { timeout: 5000 }).toBeLessThan(most)
  return kept
}
