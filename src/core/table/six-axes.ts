/**
 * Reads keys of one, four, five or six dimensions for `PointTable`'s fast path. A loop over the axes
 * is slower, so they are written out. As in `spellings.ts`, all of a key is read before anything is
 * written, because a getter may call back into the library.
 */

import { mixCoordinate } from '../hash/hashes.js'
import { finish, SEED } from '../hash/mix.js'
import type { NumberArray } from '../values/arrays.js'
import { Point } from '../values/point.js'

/**
 * Copies an array, a typed array or a `Point` to `out`, and returns its `hashCoordinates`. It returns
 * `undefined` for whatever is unusual, such as NaN, and leaves that to the general path. `count`
 * must be 1, 4, 5 or 6.
 */
export function readAndHash(key: unknown, count: number, out: Float64Array): number | undefined {
  let x: unknown, y: unknown, z: unknown, u: unknown, v: unknown, w: unknown
  if (Array.isArray(key) && key.length === count) {
    // As in `readPoint`, `at` keeps V8 from converting the caller's array.
    x = key.at(0)
    y = count > 1 ? key.at(1) : 0
    z = count > 2 ? key.at(2) : 0
    u = count > 3 ? key.at(3) : 0
    v = count > 4 ? key.at(4) : 0
    w = count > 5 ? key.at(5) : 0
  } else if (key instanceof Point && key.dimensions === count) {
    x = key.x
    y = key.y
    z = key.z
    u = count > 3 ? key.higher[0] : 0
    v = count > 4 ? key.higher[1] : 0
    w = count > 5 ? key.higher[2] : 0
    // A clone of a 1-D point may have been given a y or a z.
    if (count === 1 && (y !== 0 || z !== 0)) return undefined
  } else if (ArrayBuffer.isView(key) && (key as NumberArray).length === count) {
    const array = key as NumberArray
    x = array[0]
    y = count > 1 ? array[1] : 0
    z = count > 2 ? array[2] : 0
    u = count > 3 ? array[3] : 0
    v = count > 4 ? array[4] : 0
    w = count > 5 ? array[5] : 0
  }
  if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') return undefined
  if (typeof u !== 'number' || typeof v !== 'number' || typeof w !== 'number') return undefined
  if (Number.isNaN(x + y + z + u + v + w)) return undefined
  out[0] = x
  out[1] = y
  out[2] = z
  out[3] = u
  out[4] = v
  out[5] = w
  let state = mixCoordinate(SEED, x)
  if (count > 3) state = mixCoordinate(mixCoordinate(mixCoordinate(state, y), z), u)
  if (count > 4) state = mixCoordinate(state, v)
  return finish(count > 5 ? mixCoordinate(state, w) : state)
}
