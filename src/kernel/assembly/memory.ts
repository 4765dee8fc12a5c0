// The kernel is AssemblyScript, and manages its own memory:
//
//   | entries | window | staged | groups | tags | guesses | records ... | positions ... | buckets ... |
//
// The host fills the window with up to WINDOW points, and reads an entry number for each. Only the
// kept points stay, as records, each with its position in the input. Pages that are never touched
// cost nothing.

export const WINDOW: u32 = 4096
/** Points hashed ahead of their probes, so that their cache misses overlap. */
export const BATCH: u32 = 256
/** A ball spans two cells per axis, and up to four where rounding is at its coarsest. */
const MOST_PROBES: u32 = BATCH * 64 + 16

export const ENTRIES_AT: usize = 0
export const WINDOW_AT: usize = WINDOW * 4
export const STAGED_AT: usize = WINDOW_AT + WINDOW * 24 + 64
export const GROUPS_AT: usize = STAGED_AT + BATCH * 32
export const TAGS_AT: usize = GROUPS_AT + MOST_PROBES * 4
export const GUESSES_AT: usize = TAGS_AT + MOST_PROBES * 4
/** Loads that are only there to warm the cache end up here, or they would be optimised away. */
export const SINK_AT: usize = GUESSES_AT + MOST_PROBES * 4
/** The room before it is where entry -1, that of an empty bucket, points. */
export const RECORDS_AT: usize = SINK_AT + 64
