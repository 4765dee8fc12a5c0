/** The cells of a grid are the commonest keys, and can be hashed and compared with no float in between. */

import { Point } from '../values/point.js'

/** The x, y and z that `readWhole` last accepted. */
export const whole: Int32Array = new Int32Array(3)

/** Whether `key` is an array or a `Point` of `axes` int32s, which are then in `whole`. `axes` is 2 or 3. */
export function readWhole(key: unknown, axes: number): boolean {
  if (Array.isArray(key)) {
    // As in `readPoint`, `at` keeps V8 from converting the caller's array.
    return key.length === axes && accept(key.at(0), key.at(1), axes === 3 ? key.at(2) : 0)
  }
  return key instanceof Point && key.dimensions === axes && accept(key.x, key.y, key.z)
}

function accept(x: number, y: number, z: number): boolean {
  // Floats stop here, so that V8 compiles the rest for small integers.
  if (!Number.isInteger(x) || !Number.isInteger(y) || !Number.isInteger(z)) return false
  // A key is stored as given, and no int32 holds -0.
  if (Object.is(x, -0) || Object.is(y, -0) || Object.is(z, -0)) return false
  whole[0] = x
  whole[1] = y
  whole[2] = z
  return whole[0] === x && whole[1] === y && whole[2] === z
}
