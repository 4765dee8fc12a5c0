/**
 * Reads the body of a PLY or PCD file: a block of text or binary records that a header describes.
 */

import { errorAtByte, type FormatError, ignoredBytes, quote } from '../../errors.js'
import { type Attributes, PROGRESS_MASK, type ReadJob, uniqueNamer } from '../../source.js'
import { checkRoom, fixedRecords, type Records, readLane, spannedRecords } from './records.js'
import {
  getScalar,
  holds,
  type Lane,
  lanesOf,
  type Scalar,
  scalars,
  type Value,
} from './scalars.js'
import { Scanner } from './scanner.js'
import { viewOf } from './text.js'

export type Encoding = 'ascii' | 'little' | 'big'

export interface Property {
  name: string
  type: Scalar
  /** The number of values in each record, unless the property is a list. */
  items: number
  /** For a list, the type of the length that comes before its values. */
  lengthType?: Scalar
}

export interface Block {
  bytes: Uint8Array
  start: number
  count: number
  encoding: Encoding
  properties: Property[]
}

/** Reads the values of records one at a time. */
export interface Cursor {
  at: number
  startRecord(): void
  value(type: Scalar): Value
  endRecord(): void
  error(cause: string): FormatError
}

/** A record starts on a new line and ends at the end of a line, but it may span several lines. */
class TextCursor extends Scanner implements Cursor {
  /** Where the current record first ran past the end of a line, or -1. */
  #lineBreak = -1

  startRecord(): void {
    this.#lineBreak = -1
    if (!this.skipBlankLines()) throw this.error('the file ends before the last promised record')
  }

  value(type: Scalar): Value {
    if (!this.more()) this.#continueOnNextLine()
    const start = this.at
    let value: Value = this.number()
    if (type.isFloat) return value
    if (type.isBig && Number.isInteger(value)) {
      const text = this.text(start)
      value = BigInt(/^-?\d+$/.test(text) ? text : value)
    }
    if (holds(type, value)) return value
    throw this.error(`${quote(this.text(start))} does not fit the type ${type.name}`)
  }

  endRecord(): void {
    if (!this.more()) this.nextLine()
    else throw this.#lineBreak < 0 ? this.expected('the end of the record') : this.#shortLine()
  }

  #continueOnNextLine(): void {
    if (this.#lineBreak < 0) this.#lineBreak = this.at
    if (!this.skipBlankLines()) throw this.#shortLine()
    this.more()
  }

  /**
   * If the next lines do not complete a record exactly, the fault is in the line that was short.
   */
  #shortLine(): FormatError {
    this.at = this.#lineBreak
    return this.expected('a number')
  }
}

class BinaryCursor implements Cursor {
  readonly #view: DataView
  readonly #length: number
  readonly #littleEndian: boolean
  at: number

  constructor({ bytes, start, encoding }: Block) {
    this.#view = viewOf(bytes)
    this.#length = bytes.length
    this.#littleEndian = encoding === 'little'
    this.at = start
  }

  startRecord(): void {}

  value(type: Scalar): Value {
    const { at } = this
    if (at + type.size > this.#length) throw this.error('the file ends inside a record')
    this.at += type.size
    return getScalar(this.#view, at, type, this.#littleEndian)
  }

  endRecord(): void {}

  error(cause: string): FormatError {
    return errorAtByte(this.at, cause)
  }
}

export function cursorOf(block: Block): Cursor {
  if (block.encoding === 'ascii') return new TextCursor(block.bytes, block.start)
  return new BinaryCursor(block)
}

/** Returns the number of values that the property has here. For a list, it reads the length. */
export function lengthAt(cursor: Cursor, { items, lengthType }: Property): number {
  const length = lengthType ? Number(cursor.value(lengthType)) : items
  if (holds(scalars.uint32, length)) return length
  throw cursor.error(`a list cannot have ${length} items`)
}

/** The size of a binary record whose lists have this many items. */
export function leastSize(properties: Property[], listLength = 0): number {
  const sizeOf = ({ type, items, lengthType }: Property): number =>
    lengthType ? lengthType.size + type.size * listLength : type.size * items
  return properties.reduce((sum, property) => sum + sizeOf(property), 0)
}

export function checkBlock({ bytes, start, count, encoding, properties }: Block): void {
  const values = properties.reduce((sum, { items }) => sum + items, 0)
  // In text, each value takes at least a digit and a separator. The last needs no separator.
  const size = encoding === 'ascii' ? Math.max(2 * values - 1, 0) : leastSize(properties)
  checkRoom(count, size, start, bytes.length)
}

/**
 * Where to decode a property: into one lane for each item, or through a function that reads a list.
 */
export type Target = Lane[] | ((cursor: Cursor, length: number) => void) | undefined

/** Finds and checks every record, and decodes the properties that have a target. */
export function readBlock(block: Block, targets: Target[], job?: ReadJob): Records {
  const { bytes, start, count, encoding, properties } = block
  checkBlock(block)
  const isFixed = encoding !== 'ascii' && !properties.some(({ lengthType }) => lengthType)
  if (!isFixed && properties.length > 0) return walkBlock(block, targets, job)

  const records = fixedRecords(bytes, start, count, leastSize(properties))
  let offset = 0
  properties.forEach(({ type, items }, p) => {
    for (const [item, lane] of (Array.isArray(targets[p]) ? targets[p] : []).entries()) {
      readLane(records, offset + item * type.size, type, lane, encoding === 'little')
    }
    offset += type.size * items
  })
  return records
}

function walkBlock(block: Block, targets: Target[], job?: ReadJob): Records {
  const { bytes, start, count, properties } = block
  const cursor = cursorOf(block)
  // Spans are allocated only once two records differ in size. In a binary triangle mesh, none do.
  let spans: Uint32Array | undefined
  let size = 0
  for (let row = 0; row < count; row++) {
    if ((row & PROGRESS_MASK) === 0) job?.progress(cursor.at / bytes.length)
    cursor.startRecord()
    const recordStart = cursor.at
    for (let p = 0; p < properties.length; p++) {
      const length = lengthAt(cursor, properties[p])
      const target = targets[p]
      if (typeof target === 'function') {
        target(cursor, length)
        continue
      }
      for (let item = 0; item < length; item++) {
        const value = cursor.value(properties[p].type)
        if (!target) continue
        const { array, lane, stride } = target[item]
        array[row * stride + lane] = array instanceof Float64Array ? Number(value) : value
      }
    }
    cursor.endRecord()
    size ||= cursor.at - start
    if (!spans && (recordStart !== start + row * size || cursor.at !== recordStart + size)) {
      spans = new Uint32Array(2 * count)
      for (let i = 0; i < 2 * row; i++) spans[i] = start + Math.ceil(i / 2) * size
    }
    if (!spans) continue
    spans[2 * row] = recordStart
    spans[2 * row + 1] = cursor.at
  }
  return spans
    ? spannedRecords(bytes, spans, start, cursor.at)
    : fixedRecords(bytes, start, count, size)
}

/** Finds the properties for x, y and z, in upper or lower case. A 2-D file has no z. */
export function axesOf(properties: Property[]): (Property | undefined)[] {
  const single = properties.filter(({ items, lengthType }) => items === 1 && !lengthType)
  return ['x', 'y', 'z'].map(
    (axis) =>
      single.find(({ name }) => name === axis) ??
      single.find(({ name }) => name.toLowerCase() === axis),
  )
}

export function hasAxesOfType({ properties }: Block, type: Scalar): boolean {
  return axesOf(properties).every((axis) => !axis || axis.type === type)
}

export function readPositions(block: Block, job: ReadJob) {
  checkBlock(block)
  const axes = axesOf(block.properties)
  const isFloat32 = block.encoding !== 'ascii' && hasAxesOfType(block, scalars.float32)
  const positions = new (isFloat32 ? Float32Array : Float64Array)(3 * block.count)
  const lanes = lanesOf(positions, 3)
  const targets = block.properties.map((property) =>
    axes.includes(property) ? [lanes[axes.indexOf(property)]] : undefined,
  )
  return { positions, records: readBlock(block, targets, job) }
}

/** Gives each attribute a unique name. Coordinates, lists and padding (`_`) are not attributes. */
function attributeNamesOf({ properties }: Block): Map<Property, string> {
  const axes = axesOf(properties)
  const unique = uniqueNamer()
  const others = properties.filter((p) => !axes.includes(p) && !p.lengthType && p.name !== '_')
  return new Map(others.map((property) => [property, unique(property.name)]))
}

/** Returns the fields of a `Source` that follow from the declaration of its points. */
export function describeBlock(block: Block) {
  const isText = block.encoding === 'ascii'
  const names = attributeNamesOf(block)
  const singles = [...names].filter(([{ type }]) => isText && type === scalars.float32)
  return {
    isText,
    isFloat32: hasAxesOfType(block, scalars.float32),
    attributeNames: () => [...names.values()],
    singles: singles.map(([, name]) => name),
  }
}

export function readAttributes(block: Block): Attributes {
  const names = attributeNamesOf(block)
  const attributes: Attributes = new Map()
  const targets = block.properties.map((property) => {
    const { type, items } = property
    const name = names.get(property)
    if (name === undefined) return undefined
    const { ArrayType } = block.encoding === 'ascii' && type.isFloat ? scalars.float64 : type
    const array = new ArrayType(block.count * items)
    attributes.set(name, { array, itemSize: items })
    return lanesOf(array, items)
  })
  if (attributes.size > 0) readBlock(block, targets)
  return attributes
}

/**
 * Checks what follows the last record, and returns whether it may be more binary records of `size`
 * bytes. More text is an error, since it may be uncounted points.
 */
export function checkEnd(bytes: Uint8Array, end: number, size: number | 'text', job: ReadJob) {
  const rest = new Scanner(bytes, end)
  const hasRoom = size !== 'text' && bytes.length - end >= size
  if ((!hasRoom && !rest.skipBlankLines()) || !bytes.subarray(end).some(Boolean)) return false
  if (size === 'text') throw rest.error('there are more records than the header promises')
  job.warn(ignoredBytes(end, bytes.length))
  return hasRoom
}
