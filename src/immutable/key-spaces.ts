import { wrongType } from '../core/values/checks.js'
import { MAX_DIMENSIONS } from '../core/values/coordinates.js'
import { keyName } from '../core/values/keys.js'
import { MATCHING_OPTIONS, type MatchingOptions } from '../core/values/matching.js'
import { type Point, pointAt } from '../core/values/point.js'
import { readPoint, requirePoint } from '../core/values/spellings.js'

/** What one version of a collection knows about its keys. Each change gives the next version's. */
export interface KeySpace<Key> {
  /** The stored form of a key in any spelling, or `undefined` if it is no key. */
  read(key: unknown): Key | undefined
  /** As `read`, but throws on a key that cannot be added. */
  require(key: unknown, position?: number): Key
  added(key: Key): KeySpace<Key>
  removed(key: Key): KeySpace<Key>
  cleared(): KeySpace<Key>
}

/** Immutable.js finds a key by its hash, so keys here can only match by being equal. */
export function checkExact<Options>(options: Options): Options {
  for (const name of MATCHING_OPTIONS) {
    const value = (options as MatchingOptions | undefined)?.[name]
    if (value !== undefined) throw wrongType(name, 'none in a persistent collection', value)
  }
  return options
}

const scratch = new Float64Array(MAX_DIMENSIONS)

export class PointSpace implements KeySpace<Point> {
  /** 0 until the first key settles it. */
  readonly dimensions: number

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
