import { gather } from '../core/bulk/gather.js'
import type { TypedArray } from '../core/values/arrays.js'
import { standardize } from './attributes.js'
import type { Faces, Format, WriteOptions } from './cloud.js'
import { mayBrightenDarkFile, rangedAttributesOf, withColorRanges } from './color-range.js'
import { channelsIn, fullValue } from './colors.js'
import { describeFill, onlySomeHave, quote, type Warn } from './errors.js'
import { isIdentity } from './formats/bytes/lists.js'
import type { Output } from './formats/bytes/output.js'
import { commonType, scalarOf, type Value } from './formats/bytes/scalars.js'
import { commonNoData, isNoData } from './no-data.js'
import { fileFinder, firstRowsOf } from './row-lists.js'
import type { AnnotatedAttribute, Attributes, Labels, Source } from './source.js'

/**
 * The input of a writer: the values to write, and the records that they came from.
 *
 * Two words are used throughout. A "row" numbers a point in the source files, counting through one
 * file and on into the next. A "place" numbers a point in the output.
 */
export interface Draft {
  count: number
  positions(): Float32Array | Float64Array
  /** A writer may name attributes that it does not need, so that no warning speaks of them. */
  attributes(unwanted?: string[]): Attributes
  faces?: Faces
  /** The files that the points came from: none for a cloud built by hand, several for a union. */
  sources: Source[]
  /** The row of each point. It is absent if the points can no longer be traced to the sources. */
  rows?: Uint32Array
  /** The place of each row, or -1 if it was removed. Rows that were merged share a place. */
  places(): Int32Array
  /** The number of each face in the sources. It is absent if the user has replaced the faces. */
  faceRows?: Uint32Array
  /**
   * Whether no value has changed since it was read, so that records can be copied byte for byte.
   */
  verbatim: boolean
  /**
   * Set if the points are one batch of a larger file. The header then states the file's `count`.
   * `mergedInFloat32` is how many of the file's points single precision puts on top of others.
   */
  whole?: { count: number; mergedInFloat32: number }
}

export interface WriteJob
  extends Pick<WriteOptions, 'encoding' | 'scale' | 'precision' | 'colors'> {
  format: Format
  out: Output
  warn(message: string): void
  /** Records something that the file will not hold. One warning lists them all at the end. */
  lose(what: string): void
  /**
   * The writer adds a source here if it has kept its `extras`, or has reported their loss itself.
   * The `extras` of every other source are reported as lost.
   */
  kept: Set<Source>
}

export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined
  return () => {
    result ??= { value: compute() }
    return result.value
  }
}

export const totalCount = (sources: Source[]): number => sources.reduce((n, s) => n + s.count, 0)

/** Whether the draft has exactly the points of one file, in that file's order. */
export function keepsItsPoints({ sources, rows }: Draft): boolean {
  return sources.length === 1 && rows !== undefined && isIdentity(rows, sources[0].count)
}

/** Returns all the sources if they are of this kind. Otherwise returns just the first, if it is. */
export function sourcesOfKind<S extends Source>({ sources }: Draft, kind: S['kind']): S[] {
  const isKind = (source: Source): source is S => source.kind === kind
  return sources.every(isKind) ? sources : sources.slice(0, 1).filter(isKind)
}

/**
 * Makes a draft of some rows of the sources. Values are gathered only if the writer asks for them.
 */
export function draftOfRows(
  chosen: Pick<Draft, 'sources' | 'places' | 'faces' | 'faceRows'> & { rows: Uint32Array },
  warn: Warn,
): Draft {
  const { sources, rows } = chosen
  const attributesBut = (unwanted?: string[]) =>
    gatherAttributes(joinAttributes(sources, warn, unwanted), rows)
  const all = once(attributesBut)
  return {
    ...chosen,
    count: rows.length,
    positions: once(() => gather(joinPositions(sources), rows, 3)),
    attributes: (unwanted) => (unwanted?.length ? attributesBut(unwanted) : all()),
    verbatim: true,
  }
}

export function gatherAttributes(attributes: Attributes, rows: Uint32Array): Attributes {
  const gathered: Attributes = new Map()
  for (const [name, attribute] of attributes) {
    gathered.set(name, { ...attribute, array: gather(attribute.array, rows, attribute.itemSize) })
  }
  return gathered
}

export function joinPositions(sources: Source[]): Float32Array | Float64Array {
  if (sources.length === 1) return sources[0].positions
  const parts = sources.map(({ positions }) => positions)
  return joinArrays(parts, sources, 3) as Float32Array | Float64Array
}

/**
 * Joins one array from each source, in a type that holds all their values and `fill`. A source that
 * has no array gets `fill`. Returns undefined if there is no such type.
 */
function joinArrays(
  parts: (TypedArray | undefined)[],
  sources: Source[],
  itemSize: number,
  fill: Value = 0,
) {
  const arrays = parts.filter((part) => part !== undefined)
  const type = commonType(arrays, fill)
  if (!type) return undefined
  const joined = new type.ArrayType(totalCount(sources) * itemSize)
  const convert = type.isBig ? BigInt : Number
  let start = 0
  parts.forEach((part, file) => {
    const length = sources[file].count * itemSize
    for (let i = 0; i < length; i++) joined[start + i] = convert(part ? part[i] : fill)
    start += length
  })
  return joined
}

/**
 * Joins the sources' text columns, indexed by place. A file that lacks a column gives empty cells.
 */
export function joinLabels(sources: Source[], rows: Uint32Array): Labels {
  const labels = sources.map((source) => source.labels?.())
  const names = new Set(labels.flatMap((file) => [...(file?.keys() ?? [])]))
  const firstRows = firstRowsOf(sources)
  const fileOf = fileFinder(firstRows)
  const column = (name: string) => (place: number) => {
    const file = fileOf(rows[place])
    return labels[file]?.get(name)?.(rows[place] - firstRows[file]) ?? ''
  }
  return new Map([...names].map((name) => [name, column(name)]))
}

/** Returns the attributes of all the sources' points. Colours come with their range. */
export function joinAttributes(sources: Source[], warn: Warn, unwanted: string[] = []): Attributes {
  const files = rangedAttributesOf(sources)
  if (sources.length === 1) return files[0]
  if (mayBrightenDarkFile(files)) warn('scaled 8-bit colours to the 16 bits that other points have')
  const parts = standardize(files, sources)
  const joined: Attributes = new Map()
  const fills = new Map<string, string>()
  for (const name of new Set(parts.flatMap((part) => [...part.keys()]))) {
    if (unwanted.includes(name)) continue
    const found = parts.map((part) => part.get(name))
    const fill = neutralValue(name, parts, sources)
    const attribute = joinAttribute(found, sources, fill)
    if (!attribute) {
      warn(`left out ${quote(name)}, which has no type that suits every file`)
      continue
    }
    joined.set(name, attribute)
    if (!found.includes(undefined)) continue
    fills.set(name, attribute.noData === undefined ? `${fill}` : describeFill(attribute.noData))
  }
  for (const message of onlySomeHave(fills, sources.length)) warn(message)
  // A file with only part of a colour, such as a lone `red`, leaves the range of that colour open.
  return withColorRanges(joined, sources)
}

/**
 * Returns the value for points whose file lacks this attribute: 0, unless 0 would change their
 * look.
 */
function neutralValue(name: string, parts: Attributes[], sources: Source[]): number {
  const file = parts.findIndex((part) => part.has(name))
  const alpha = name === 'alpha' && channelsIn(parts[file]).get(name)
  if (alpha) return fullValue(alpha)
  return (sources[file].format === 'obj' && OBJ_DEFAULTS.get(name)) || 0
}

/** The weight of an OBJ vertex that states none, and the polypaint mask of an unmasked one. */
const OBJ_DEFAULTS = new Map([
  ['w', 1],
  ['mask', 255],
])

/** Joins one attribute of several files. Their no-data values become one, which also fills gaps. */
function joinAttribute(
  parts: (AnnotatedAttribute | undefined)[],
  sources: Source[],
  fill: number,
): AnnotatedAttribute | undefined {
  const present = parts.filter((part) => part !== undefined)
  const { itemSize } = present[0]
  const ranges = present.every((part) => part.ranges) ? present[0].ranges : undefined
  if (present.some((part) => part.itemSize !== itemSize)) return undefined
  const declared = present.flatMap(({ noData }) => noData ?? [])
  const isMeasurement = (candidate: Value): boolean =>
    present.some(
      ({ array, noData }) =>
        !isNoData(candidate, noData) && array.some((value) => isNoData(value, candidate)),
    )
  const noData = declared.length > 0 ? commonNoData(declared, isMeasurement) : undefined
  const arrays = parts.map((part) => part?.array)
  const array = joinArrays(arrays, sources, itemSize, noData ?? fill)
  if (!array || noData === undefined) return array && { array, itemSize, ranges }

  const typed = scalarOf(array).isBig ? BigInt(noData) : Number(noData)
  const firstRows = firstRowsOf(sources)
  parts.forEach((part, file) => {
    part?.array.forEach((value, i) => {
      if (isNoData(value, part.noData)) array[firstRows[file] * itemSize + i] = typed
    })
  })
  return { array, itemSize, ranges, noData: typed }
}
