// The kernel is AssemblyScript, and manages its own memory:
//
//   | entries | window | staged | groups | tags | guesses | the job's own ... |
//
// The host fills the window with points, and reads an entry number for each. Pages that are never
// touched cost nothing.

import { WINDOW, WINDOW_AT } from '../protocol'

/** Points hashed ahead of their probes, so that their cache misses overlap. */
export const BATCH: u32 = 256
/** A ball spans two cells per axis, and up to four where rounding is at its coarsest. */
const MOST_PROBES: u32 = BATCH * 64
/** Room for loops that take several items at a time, and so run past the last. */
const SLACK: u32 = 128

export const STAGED_AT: u32 = WINDOW_AT + WINDOW * 24 + SLACK
export const GROUPS_AT: u32 = STAGED_AT + BATCH * 32
export const TAGS_AT: u32 = GROUPS_AT + MOST_PROBES * 4 + SLACK
export const GUESSES_AT: u32 = TAGS_AT + MOST_PROBES * 4 + SLACK
/** Loads that are only there to warm the cache end up here, or they would be optimised away. */
export const SINK_AT: u32 = GUESSES_AT + MOST_PROBES * 4
/** The room before it is where entry -1, that of an empty bucket, points. */
export const RECORDS_AT: u32 = SINK_AT + 64

const PAGE_BITS = 16
const MOST_PAGES: u64 = 65535

/** The first address of a cache line, from `address` on. */
export function aligned(address: u64): u64 {
  return (address + 63) & ~63
}

/** Makes every address below `end` usable. False if there is no such room. */
export function reserve(end: u64): bool {
  const pages = ((end + SLACK) >> PAGE_BITS) + 1
  if (pages > MOST_PAGES) return false
  return <i32>pages <= memory.size() || memory.grow(<i32>pages - memory.size()) >= 0
}
