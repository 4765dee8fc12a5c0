// The kernel is written in AssemblyScript, but uses no allocator. Its memory is laid out like this:
//
//   | entries | window | staged | groups | tags | guesses | the job's own data ... |
//
// The host fills the window with points, and reads an entry number for each. The next four areas
// hold the batch that is being looked up. Pages that are never touched cost nothing.

import { WINDOW, WINDOW_AT } from '../protocol'

/**
 * This many points are hashed before any of them is looked up, so that their cache misses overlap.
 */
export const BATCH: u32 = 256
/** A search covers two cells on each axis, or up to four where floats are coarsest: 4³ in all. */
const MOST_PROBES: u32 = BATCH * 64
/** Spare bytes for SIMD loops, which take several items at a time and so run past the last. */
const SLACK: u32 = 128

export const STAGED_AT: u32 = WINDOW_AT + WINDOW * 24 + SLACK
export const GROUPS_AT: u32 = STAGED_AT + BATCH * 32
export const TAGS_AT: u32 = GROUPS_AT + MOST_PROBES * 4 + SLACK
export const GUESSES_AT: u32 = TAGS_AT + MOST_PROBES * 4 + SLACK
/** Prefetching loops store their result here, or the compiler would remove their loads. */
export const SINK_AT: u32 = GUESSES_AT + MOST_PROBES * 4
/**
 * Where the job's records start. An empty bucket names entry -1, so one record's room is left free
 * before this address.
 */
export const RECORDS_AT: u32 = SINK_AT + 64

const PAGE_BITS = 16
const MOST_PAGES: u64 = 65535

/** Rounds an address up to the start of a cache line. */
export function aligned(address: u64): u64 {
  return (address + 63) & ~63
}

/** Grows the memory so that every address below `end` is usable. Returns false if it cannot. */
export function reserve(end: u64): bool {
  const pages = ((end + SLACK) >> PAGE_BITS) + 1
  if (pages > MOST_PAGES) return false
  return <i32>pages <= memory.size() || memory.grow(<i32>pages - memory.size()) >= 0
}
