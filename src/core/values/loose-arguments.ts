/**
 * Catches a key whose parts were passed as separate arguments, as in `points.has(1, 2)`. A method
 * calls these only if it got more arguments than it takes. They must let through what `forEach`,
 * `map` and `filter` pass to a callback: an item, its index or key, and then the collection.
 *
 * The methods hide their further parameters behind an overload, and give the first a default so that
 * their `length` does not count them. So neither types nor currying see a difference.
 */

import { describe } from './checks.js'
import { MAX_DIMENSIONS } from './coordinates.js'
import { readPoint } from './spellings.js'

export function refuseLooseCoordinates(method: string, x: unknown, y: unknown, z: unknown): void {
  const coordinates = z === undefined ? [x, y] : [x, y, z]
  // The last argument of `set` is a value, and `set` refuses a number as its key anyway.
  if (method === 'set' || coordinates.some((value) => typeof value !== 'number')) return
  const spelling = `${method}(${describe(coordinates)})`
  throw new TypeError(`key: expected one point, got separate coordinates; write ${spelling}`)
}

export function refuseLooseEnds(method: string, a: unknown, b: unknown, third: unknown): void {
  const areNames = typeof a === typeof b && (typeof a === 'number' || typeof a === 'string')
  if (!areNames && !(isAnyPoint(a) && isAnyPoint(b))) return
  // The third argument of `set` is a value, unless `forEach` has passed the map whose key `b` is.
  const { has } = Object(third)
  const isCallback =
    method === 'set' ? typeof has === 'function' && has.call(third, b) : third !== undefined
  if (isCallback) return
  const spelling = `${method}([a, b]${method === 'set' ? ', value' : ''})`
  throw new TypeError(`key: expected one edge, got its ends as two arguments; write ${spelling}`)
}

const scratch = new Float64Array(MAX_DIMENSIONS)

function isAnyPoint(value: unknown): boolean {
  return readPoint(value, scratch) > 0
}
