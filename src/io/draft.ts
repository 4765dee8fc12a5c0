import { gather } from '../core/bulk/gather.js'
import type { TypedArray } from '../core/values/arrays.js'
import { standardize } from './attributes.js'
import type { Faces, Format, WriteOptions } from './cloud.js'
import { onlySomeHave, quote } from './errors.js'
import type { Output } from './formats/bytes/output.js'
import { fileFinder, firstRowsOf } from './formats/bytes/records.js'
import { holdsAll, scalarOf, scalars } from './formats/bytes/scalars.js'
import type { Attributes, Labels, Source } from './source.js'

/** What a writer is to write: the values, and the records that they came from. */
export interface Draft {
  count: number
  positions(): Float32Array | Float64Array
  attributes(): Attributes
  faces?: Faces
  /** None for a cloud built by hand, several for a merged one. */
  sources: Source[]
  /** Each point's row, counting through the sources. Absent when the points are not theirs. */
  rows?: Uint32Array
  /** Each row's place among the points, or -1. Welded rows share a place. */
  places(): Int32Array
  /** Each face's number, counting through the sources. Absent when the faces are not theirs. */
  faceRows?: Uint32Array
  /** Whether every value is still that of its row, so that records can be copied. */
  verbatim: boolean
}

export interface WriteJob extends Pick<WriteOptions, 'encoding' | 'scale' | 'precision'> {
  format: Format
  out: Output
  warn(message: string): void
  /** Names something that the file will not hold. */
  lose(what: string): void
  /**
   * The sources whose `extras` the writer has dealt with. Those of the others are reported lost.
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

/** The sources if they are all of one kind, or else only the first if that is. */
export function sourcesOfKind<S extends Source>({ sources }: Draft, kind: S['kind']): S[] {
  const isKind = (source: Source): source is S => source.kind === kind
  return sources.every(isKind) ? sources : sources.slice(0, 1).filter(isKind)
}

/** Some rows of one file or several. Values are gathered only if the writer asks for them. */
export function draftOfRows(
  chosen: Pick<Draft, 'sources' | 'places' | 'faces' | 'faceRows'> & { rows: Uint32Array },
  warn: (message: string) => void,
): Draft {
  const { sources, rows } = chosen
  return {
    ...chosen,
    count: rows.length,
    positions: once(() => gather(joinPositions(sources), rows, 3)),
    attributes: once(() => gatherAttributes(joinAttributes(sources, warn), rows)),
    verbatim: true,
  }
}

export function gatherAttributes(attributes: Attributes, rows: Uint32Array): Attributes {
  const gathered: Attributes = new Map()
  for (const [name, { array, itemSize }] of attributes) {
    gathered.set(name, { array: gather(array, rows, itemSize), itemSize })
  }
  return gathered
}

export function joinPositions(sources: Source[]): Float32Array | Float64Array {
  if (sources.length === 1) return sources[0].positions
  const parts = sources.map(({ positions }) => positions)
  return joinArrays(parts, sources, 3) as Float32Array | Float64Array
}

/** Joins one array of each source, in a type that holds them all. A missing one gives zeros. */
function joinArrays(parts: (TypedArray | undefined)[], sources: Source[], itemSize: number) {
  const arrays = parts.filter((part) => part !== undefined)
  const type = [...arrays.map(scalarOf), scalars.float64].find((candidate) =>
    arrays.every((array) => holdsAll(candidate, array)),
  )
  if (!type) return undefined
  const joined = new type.ArrayType(totalCount(sources) * itemSize)
  const convert = type.isBig ? BigInt : Number
  let start = 0
  parts.forEach((part = new Uint8Array(), file) => {
    for (let i = 0; i < part.length; i++) joined[start + i] = convert(part[i])
    start += sources[file].count * itemSize
  })
  return joined
}

/** The sources' columns of text, by place in `rows`. A file without one gives empty cells. */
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

export function joinAttributes(sources: Source[], warn: (message: string) => void): Attributes {
  if (sources.length === 1) return sources[0].attributes()
  const parts = standardize(sources)
  const joined: Attributes = new Map()
  const partial: string[] = []
  for (const name of new Set(parts.flatMap((part) => [...part.keys()]))) {
    const found = parts.map((part) => part.get(name))
    const [itemSize, otherSize] = new Set(found.flatMap((attribute) => attribute?.itemSize ?? []))
    const arrays = found.map((attribute) => attribute?.array)
    const array = otherSize ? undefined : joinArrays(arrays, sources, itemSize)
    if (!array) warn(`left out ${quote(name)}, which has no type that suits every file`)
    else joined.set(name, { array, itemSize })
    if (array && found.includes(undefined)) partial.push(name)
  }
  if (partial.length > 0) warn(onlySomeHave(partial, sources.length))
  return joined
}
