import type { TypedArray } from '../core/values/arrays.js'
import type { Attribute, Faces, Format, ReadOptions } from './cloud.js'
import type { CoordinateSystem } from './formats/las/crs.js'

/** An attribute, with what is known of it beyond what the user sees. */
export interface AnnotatedAttribute extends Attribute {
  /** Marks float64 values from a text that declares them as float32. */
  isSingle?: boolean
  /** For colours and alpha: the value of full brightness in each item. See `color-range.ts`. */
  ranges?: number[]
}

/** An attribute that holds colours or alpha. */
export type Channel = AnnotatedAttribute & { ranges: number[] }

export type Attributes = Map<string, AnnotatedAttribute>

/** A table's text columns by name. Each is a function that returns the cell of a row. */
export type Labels = Map<string, (row: number) => string>

/**
 * A file that has been read. It never changes. Each format adds what its writer needs for copying.
 */
export interface Source {
  /** The reader that made it. `values` means a cloud built by hand, which stands in for a file. */
  kind: 'ply' | 'stl' | 'obj' | 'pcd' | 'las' | 'table' | 'values'
  format: Format
  /** The file's name, if `readCloud` was given one. Warnings use it. */
  name?: string
  count: number
  positions: Float32Array | Float64Array
  /** Whether the positions were written as decimal text. */
  isText?: boolean
  /** Whether the file declares float32 coordinates. If it is text, `positions` is still float64. */
  isFloat32?: boolean
  crs?: CoordinateSystem
  /** Whether x and y are longitude and latitude. */
  inDegrees?: boolean
  /** For LAS: the scale of x, y and z. `offset` has their offsets. */
  scale?: number[]
  offset?: number[]
  /** A table's x, y and optional z columns, as names from its header or numbers counted from 1. */
  columns?: (string | number)[]
  /** Describes a table's coordinates if no name chose them and no warning has shown them. */
  guessedColumns?: string
  /** Whether the reader ignored bytes that may be records which the header does not count. */
  hasUnreadRecords?: boolean
  faces?: Faces
  /** Decodes every attribute, anew on each call. A job that only copies records never calls it. */
  attributes(): Attributes
  /** Lists the attributes. For a table or an OBJ file, this takes a pass over the data. */
  attributeNames(): string[]
  /** Decodes one attribute. Only formats that can do so more cheaply than `attributes` have it. */
  attribute?(name: string): Attribute | undefined
  /** The names of the attributes that a text file declares as float32. */
  singles?: string[]
  /** Whether its 16-bit colours hold only 8-bit values. */
  hasByteColors?(): boolean
  /** Converts the attributes of a file of another format to this format's names and units. */
  adopt?(attributes: Attributes): Attributes
  labels?(): Labels
  /** Describes the rest of the file's content, for the warning when another format loses it. */
  extras: string[]
}

export interface ReadJob extends Omit<ReadOptions, 'onWarning'> {
  warn(message: string): void
  /** Called with the fraction of the file that has been read. */
  progress(fraction: number): void
}

/** Readers report progress when `row & PROGRESS_MASK` is 0. */
export const PROGRESS_MASK = 0xffff

/** The most values in one record. It limits the work that a malformed header can cause. */
export const MAX_COLUMNS = 65_535

/** Returns the arrays with these names, if all exist and have one value per point. */
export function arraysNamed(attributes: Attributes, names: string[]): TypedArray[] | undefined {
  const arrays = names.flatMap((name) => {
    const attribute = attributes.get(name)
    return attribute?.itemSize === 1 ? [attribute.array] : []
  })
  return arrays.length === names.length ? arrays : undefined
}

/** Returns the keys whose values are truthy. */
export function present(conditions: Record<string, unknown>): string[] {
  return Object.keys(conditions).filter((name) => conditions[name])
}

/** Returns a function that makes names unique, ignoring case. A second `a` becomes `a_2`. */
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
