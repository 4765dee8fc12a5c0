/**
 * Tasks leave large dead arrays behind. V8 can put off freeing them until the process is well over
 * its budget, so each thread collects its garbage between tasks.
 */

import { getHeapStatistics, setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'

/** A collection takes milliseconds, so it waits until the arrays have grown by this many bytes. */
const GROWTH_PER_COLLECTION = 16 << 20

let collect: (() => void) | undefined
let leastInUse = 0

const bytesInUse = (): number => getHeapStatistics().external_memory

export function freeGarbage(): void {
  leastInUse = Math.min(leastInUse, bytesInUse())
  if (bytesInUse() < leastInUse + GROWTH_PER_COLLECTION) return
  if (!collect) {
    // Only a context that is made after the flag is set has the `gc` function.
    setFlagsFromString('--expose-gc')
    collect = runInNewContext('gc') as () => void
  }
  // The first collection frees arrays in the background, and the second waits for that to end.
  collect()
  collect()
  leastInUse = bytesInUse()
}
