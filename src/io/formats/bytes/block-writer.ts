import { mixColorRanges } from '../../color-range.js'
import { channelsIn } from '../../colors.js'
import type { Draft, WriteJob } from '../../draft.js'
import { type Attributes, uniqueNamer } from '../../source.js'
import { axesOf, type Block, type Encoding, type Property } from './block.js'
import { each, type Output, type Steps } from './output.js'
import { type Coordinates, hasPrecision, spellsSingles } from './precision.js'
import {
  holdsAll,
  type Lane,
  lanesOf,
  type Scalar,
  scalarOf,
  scalars,
  type Value,
} from './scalars.js'
import { formatNumber } from './text.js'

/** Writes the values of PLY or PCD records one at a time, as text or binary. */
export class RecordWriter {
  readonly #out: Output
  readonly #encoding: Encoding
  #isFirst = true

  constructor(out: Output, encoding: Encoding) {
    this.#out = out
    this.#encoding = encoding
  }

  value(type: Scalar, value: Value): void {
    if (this.#encoding !== 'ascii') {
      this.#out.scalar(type, value, this.#encoding === 'little')
      return
    }
    if (this.#isFirst) this.#out.finishLine()
    else this.#out.text(' ')
    this.#out.text(formatNumber(value))
    this.#isFirst = false
  }

  /** Writes a whole record, given the values of each property. */
  record(properties: Property[], values: Value[][]): void {
    properties.forEach(({ type, lengthType }, p) => {
      if (lengthType) this.value(lengthType, values[p].length)
      for (const value of values[p]) this.value(type, value)
    })
    this.endRecord()
  }

  endRecord(): void {
    if (this.#encoding === 'ascii') this.#out.line()
    this.#isFirst = true
  }
}

/** A property, and the values to write for it. It has one lane for each item. */
export interface Column extends Property {
  lanes: Lane[]
}

/**
 * Chooses the columns for a cloud's records. A property of the `original` block keeps its name and
 * position, and keeps its type if that still holds the values.
 */
export function columnsFor(
  coordinates: Coordinates,
  attributes: Attributes,
  encoding: Encoding,
  original?: Block,
): Column[] {
  const before = original?.properties ?? []
  const staysText = encoding === 'ascii' && original?.encoding === 'ascii'
  const typeFor = (lanes: Lane[], declared?: Scalar, isSingle = false) => {
    // Text is written with all its digits, so declaring it float32 rounds nothing.
    const isDeclaredSingle = isSingle || (staysText && declared === scalars.float32)
    if (isDeclaredSingle && lanes.every(spellsSingles)) return scalars.float32
    const stays = declared && lanes.every((l) => holdsAll(declared, l.array, l.lane, l.stride))
    return stays ? declared : undefined
  }

  const axes = axesOf(before)
  const columns = lanesOf(coordinates.array, 3).map((lane, axis): Column => {
    const type = coordinates.type ?? typeFor([lane], axes[axis]?.type) ?? scalarOf(lane.array)
    return { name: axes[axis]?.name ?? 'xyz'[axis], type, items: 1, lanes: [lane] }
  })
  const unique = uniqueNamer(['x', 'y', 'z', '_'])
  const types = new Map(before.map(({ name, type }) => [name, type]))
  const colors = channelsIn(attributes)
  colors.delete('alpha')
  const colorLanes = [...colors.values()].flatMap(({ array, itemSize }) => lanesOf(array, itemSize))
  for (const [name, { array, itemSize, isSingle, ranges }] of attributes) {
    // Whitespace in a name would split it into several words or lines of the header.
    const word = unique(name.replace(/[\s\p{Cc}]+/gu, '_') || 'unnamed')
    const lanes = lanesOf(array, itemSize)
    // A colour's type tells readers its range. So the channels share one, and fractions stay floats
    // even if they are all 0 or 1.
    const declared = ranges?.[0] === 1 && !types.get(name)?.isFloat ? undefined : types.get(name)
    const type =
      scalarOf(array) === scalars.float64
        ? (typeFor(colors.has(name) ? colorLanes : lanes, declared, isSingle) ?? scalars.float64)
        : scalarOf(array)
    columns.push({ name: word, type, items: itemSize, lanes })
  }
  const places = new Map(before.map(({ name }, place) => [name, place]))
  const placeOf = ({ name }: Column): number => places.get(name) ?? before.length
  return columns.sort((a, b) => placeOf(a) - placeOf(b))
}

export function writeColumns(out: Output, count: number, columns: Column[], to: Encoding): Steps {
  const writer = new RecordWriter(out, to)
  const cells = columns.flatMap(({ type, lanes }) => lanes.map((lane) => ({ type, ...lane })))
  return each(count, (row) => {
    for (const { type, array, lane, stride } of cells) {
      writer.value(type, array[row * stride + lane])
    }
    writer.endRecord()
  })
}

export function sameProperties(a: Property[], b: Property[]): boolean {
  const isSame = ({ name, type, items, lengthType }: Property, p: number): boolean =>
    name === b[p].name &&
    type === b[p].type &&
    items === b[p].items &&
    lengthType === b[p].lengthType
  return a.length === b.length && a.every(isSame)
}

/** Whether the draft's points can be copied as they are from `blocks`, one for each of its files. */
export function canCopyRecords({ verbatim, sources }: Draft, blocks: Block[], job: WriteJob) {
  if (!verbatim || blocks.length < sources.length || !hasPrecision(blocks[0], job)) return false
  const { encoding, properties } = blocks[0]
  const isAlike = (block: Block): boolean =>
    block.encoding === encoding && sameProperties(block.properties, properties)
  // Only a type of more than 16 bits leaves the range of a colour open.
  const wideNames = properties.filter(({ type }) => type.size > 2).map(({ name }) => name)
  return blocks.every(isAlike) && !mixColorRanges(sources, wideNames)
}
