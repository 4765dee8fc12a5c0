// The constants that the WebAssembly kernel shares with its JavaScript host. This file is compiled
// both as TypeScript and as AssemblyScript.

/**
 * Points go to the kernel in a "window" of at most this many. The host writes them there, packed,
 * and reads back an entry number for each.
 */
export const WINDOW = 4096
/** The byte address of those entry numbers. */
export const ENTRIES_AT = 0
/** The byte address of those points. */
export const WINDOW_AT = 4 * WINDOW

/**
 * The range of a grid's cell width, in tolerances. With the widest cells, a search nearly always
 * visits just one.
 */
export const WIDEST_CELL = 32
export const NARROWEST_CELL = 2

/** Which of the stored points within the tolerance a search should return. */
export enum Goal {
  /** Used for deduping: a point with a match is not stored. The other goals store every point. */
  Earliest,
  Nearest,
  Any,
}

/**
 * The tree's answer for a query that JavaScript must handle, because the query is not finite or its
 * distances are too small to square.
 */
export const UNDECIDED = -2

/** The most neighbours that the tree finds for one query. It sorts them by insertion. */
export const MOST_NEIGHBORS = 512
