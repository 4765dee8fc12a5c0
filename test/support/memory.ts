import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

setFlagsFromString('--expose-gc')
const gc = runInNewContext('gc')

/** Buffers are freed in the background, which the second collection waits for. */
function bytesInUse() {
  gc()
  gc()
  const { heapUsed, arrayBuffers } = process.memoryUsage()
  return heapUsed + arrayBuffers
}

/** Returns what `build` returns, and the bytes that it keeps alive. They are right to about 300 kB. */
export function retained(build) {
  const before = bytesInUse()
  const kept = build()
  return { kept, bytes: bytesInUse() - before }
}
