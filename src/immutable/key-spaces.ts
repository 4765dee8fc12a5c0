import { isFlatOperand } from '../core/collections/keyed-set.js'
import { readBatch, refuseOnePoint } from '../core/collections/point-operands.js'
import type { VertexAttribute } from '../core/values/attributes.js'
import { checkOptions, wrongType } from '../core/values/checks.js'
import { MAX_DIMENSIONS } from '../core/values/coordinates.js'
import { type Keys, keyName, readKeys } from '../core/values/keys.js'
import { refuseLooseCoordinates } from '../core/values/loose-arguments.js'
import { MATCHING_OPTIONS } from '../core/values/matching.js'
import { type Point, pointAt } from '../core/values/point.js'
import { type Layout, type Points, toFloat64 } from '../core/values/points.js'
import { readPoint, requirePoint } from '../core/values/spellings.js'

/**
 * How one version of a collection reads keys, and what it knows of them, such as their dimensions.
 * Each change returns the key space of the next version.
 */
export interface KeySpace<Key> {
  /** Converts a key in any spelling to its stored form. Returns `undefined` if it is not a key. */
  read(key: unknown): Key | undefined
  /** As `read`, but throws on a key that cannot be added. */
  require(key: unknown, position?: number): Key
  /** The keys in the argument of a set operation, in any spelling. It may be a flat array. */
  readOperand(other: unknown): Iterable<unknown>
  /** Throws if a method was given the parts of a key as separate arguments. */
  checkArguments(method: string, key: unknown, second: unknown, third: unknown): void
  added(key: Key): KeySpace<Key>
  removed(key: Key): KeySpace<Key>
  cleared(): KeySpace<Key>
}

/**
 * Refuses the options that only mutable collections have. For `tolerance` and `voxel`, the reason is
 * that Immutable.js finds a key by its hash, so keys can match only by being equal.
 */
export function checkExact<Options>(options: Options): Options {
  for (const name of [...MATCHING_OPTIONS, 'ignoreZ']) {
    const value = (options as Record<string, unknown> | undefined)?.[name]
    if (value !== undefined) throw wrongType(name, 'none in a persistent collection', value)
  }
  return options
}

/**
 * Checks a collection's options, and returns the one that has an effect. `capacity` is accepted so
 * that the same options also suit a mutable collection.
 */
export function readOption<Options extends object, Own extends keyof Options & string>(
  options: Options | undefined,
  own: Own,
): Options[Own] | undefined {
  return checkOptions(checkExact(options), [own, 'capacity', ...MATCHING_OPTIONS] as Own[])[own]
}

const scratch = new Float64Array(MAX_DIMENSIONS)

export class PointSpace implements KeySpace<Point> {
  /** It is 0 until the option or the first key sets it. */
  readonly dimensions: number
  readonly checkArguments = refuseLooseCoordinates

  constructor(dimensions: number) {
    this.dimensions = dimensions
  }

  read(key: unknown): Point | undefined {
    const dimensions = readPoint(key, scratch)
    return dimensions === 0 ? undefined : pointAt(scratch, 0, dimensions)
  }

  require(key: unknown, position?: number): Point {
    return pointAt(scratch, 0, requirePoint(keyName(position), key, scratch, this.dimensions))
  }

  readOperand(other: unknown): Iterable<unknown> {
    refuseOnePoint('other', other)
    if (isFlatOperand(other, this.dimensions || 3)) return this.readMany('other', other, undefined)
    return readKeys(other as Keys<unknown>)
  }

  /** Reads points with these dimensions, unless the layout gives others. */
  readMany(name: string, points: Points | VertexAttribute, layout: Layout | undefined): Point[] {
    const flat = readBatch({ dimensions: this.dimensions, ignoresZ: false }, points, layout, name)
    const coordinates = toFloat64(flat)
    return Array.from({ length: flat.count }, (_, i) =>
      pointAt(coordinates, i * flat.dimensions, flat.dimensions),
    )
  }

  added(key: Point): PointSpace {
    return this.dimensions === 0 ? new PointSpace(key.dimensions) : this
  }

  removed(): PointSpace {
    return this
  }

  cleared(): PointSpace {
    return this
  }
}
