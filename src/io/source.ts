import type { TypedArray } from '../core/values/arrays.js'
import type { Attribute, Faces, Format, ReadOptions } from './cloud.js'
import type { CoordinateSystem } from './formats/las/crs.js'

/** `isSingle` marks the float64 values of a text that declares them float32. */
export type Attributes = Map<string, Attribute & { isSingle?: boolean }>

/** A table's columns of text, each a function from row to cell. */
export type Labels = Map<string, (row: number) => string>

/** A file as read, never changed afterwards. Each format adds what its writer needs to copy it. */
export interface Source {
  /** `values` is a cloud built by hand, which stands in for a file. */
  kind: 'ply' | 'stl' | 'obj' | 'pcd' | 'las' | 'table' | 'values'
  format: Format
  /** The file's name, if `readCloud` was given one. Warnings use it. */
  name?: string
  count: number
  positions: Float32Array | Float64Array
  /** Whether the positions were written as decimal text. */
  isText?: boolean
  /** Whether the file declares them float32. From text they are float64 all the same. */
  isFloat32?: boolean
  crs?: CoordinateSystem
  /** Whether x and y are longitude and latitude. */
  inDegrees?: boolean
  /** For LAS, of x, y and z. */
  scale?: number[]
  offset?: number[]
  /** A table's x, y and maybe z: names from its header, or numbers counted from 1. */
  columns?: (string | number)[]
  faces?: Faces
  /** Decodes afresh on each call. A job that only copies records never pays for it. */
  attributes(): Attributes
  /** Only a table has to be read for these. */
  attributeNames(): string[]
  /** One attribute, where that costs less than all. */
  attribute?(name: string): Attribute | undefined
  /** The attributes that a text declares float32. */
  singles?: string[]
  /** Whether its 16-bit colours hold only 8-bit values. */
  hasByteColors?(): boolean
  /** Puts another kind of file's attributes under this format's names, and in its units. */
  adopt?(attributes: Attributes): Attributes
  labels?(): Labels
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

/** The arrays of single values with these names, if all are there. */
export function arraysNamed(attributes: Attributes, names: string[]): TypedArray[] | undefined {
  const arrays = names.flatMap((name) => {
    const attribute = attributes.get(name)
    return attribute?.itemSize === 1 ? [attribute.array] : []
  })
  return arrays.length === names.length ? arrays : undefined
}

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
