import type { Attribute, Faces, Format, ReadOptions } from './cloud.js'

export type Attributes = Map<string, Attribute>

/** A file as read, never changed afterwards. Each format adds what its writer needs to copy it. */
export interface Source {
  /** `values` is a cloud built by hand, which stands in for a file. */
  kind: 'ply' | 'stl' | 'obj' | 'pcd' | 'las' | 'table' | 'values'
  format: Format
  count: number
  positions: Float32Array | Float64Array
  faces?: Faces
  /** Decodes afresh on each call. A job that only copies records never pays for it. */
  attributes(): Attributes
  /** A table's columns of text, each a function from row to cell. */
  labels?(): Map<string, (row: number) => string>
  /** Names what else the file holds, which no other format can. */
  extras: string[]
}

export interface ReadJob extends Omit<ReadOptions, 'onWarning'> {
  warn(message: string): void
  /** Takes the fraction done. */
  progress(fraction: number): void
}

/** Readers report progress when `row & PROGRESS_MASK` is 0. */
export const PROGRESS_MASK = 0xffff

/** The most values in one record. It bounds the work that a header alone can ask for. */
export const MAX_COLUMNS = 65_535

/** The names whose condition holds. */
export function present(conditions: Record<string, unknown>): string[] {
  return Object.keys(conditions).filter((name) => conditions[name])
}

/** Gives a namer that never repeats itself, whatever the case: a second `a` is `a_2`. */
export function uniqueNamer(taken: readonly string[] = []): (name: string) => string {
  const uses = new Map(taken.map((name) => [name.toLowerCase(), 1]))
  return (name) => {
    const key = name.toLowerCase()
    let unique = name
    let use = uses.get(key) ?? 1
    while (uses.has(unique.toLowerCase())) unique = `${name}_${++use}`
    uses.set(unique.toLowerCase(), 1).set(key, use)
    return unique
  }
}
