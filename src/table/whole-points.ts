/** The cells of a grid are the commonest keys, and can be hashed and compared with no float in between. */

import { Point } from '../values/point.js'

/** The x, y and z that `readWhole` last accepted. */
export const whole: Int32Array = new Int32Array(3)

/** Whether `key` is an array or a `Point` of `axes` int32s, which are then in `whole`. `axes` is 2 or 3. */
export function readWhole(key: unknown, axes: number): boolean {
  let x: unknown
  let y: unknown
  let z: unknown
  if (Array.isArray(key)) {
    if (key.length !== axes) return false
    // As in `readPoint`, `at` keeps V8 from converting the caller's array.
    x = key.at(0)
    y = key.at(1)
    z = axes === 3 ? key.at(2) : 0
  } else if (key instanceof Point && key.dimensions === axes) {
    x = key.x
    y = key.y
    z = key.z
  }
  if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') return false
  whole[0] = x
  whole[1] = y
  whole[2] = z
  return holds(whole[0], x) && holds(whole[1], y) && holds(whole[2], z)
}

/** A key is stored as given, and no int32 holds -0. */
function holds(int32: number, value: number): boolean {
  return int32 === value && !Object.is(value, -0)
}
