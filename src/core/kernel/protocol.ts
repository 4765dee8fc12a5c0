// What the kernel and its host agree on. This file is both TypeScript and AssemblyScript.

/** The most points in one call. The host writes them, packed, and reads an entry number for each. */
export const WINDOW = 4096
/** The byte address of those entry numbers. */
export const ENTRIES_AT = 0
/** The byte address of those points. */
export const WINDOW_AT = 4 * WINDOW

/** The widths of a grid's cells, in tolerances. In the widest, a search nearly always visits one. */
export const WIDEST_CELL = 32
export const NARROWEST_CELL = 2

/** Which of the records within the tolerance a point wants. */
export enum Goal {
  /** A point that has one is not inserted. With the other goals, every inserted point is kept. */
  Earliest,
  Nearest,
  Any,
}

/** What the tree gives a query that is not finite, or whose distances are too small to square. */
export const UNDECIDED = -2

/** The most neighbours that the tree finds for one query. It sorts them by insertion. */
export const MOST_NEIGHBORS = 512
