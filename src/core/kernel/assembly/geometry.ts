// A point is x and y in one float64 vector, and z, which is 0 in the plane. In memory its
// coordinates follow one another, as `Float`s.

/** Below this, a sum of squares may have lost digits, as in `values/coordinates.ts`. */
export const SMALLEST_SAFE_SUM = 1e-280

export function loadXY<Float>(at: u32): v128 {
  return sizeof<Float>() === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at)
}

export function loadZ<Float>(at: u32): f64 {
  return <f64>load<Float>(at, 2 * sizeof<Float>())
}

/** The coordinates must be `Float`s already, so that none is rounded. */
export function storePoint<Float>(at: u32, xy: v128, z: f64): void {
  v128.store(at, sizeof<Float>() === 4 ? f32x4.demote_f64x2_zero(xy) : xy)
  store<Float>(at, <Float>z, 2 * sizeof<Float>())
}

/** A finite number less itself is 0, and any other is NaN. */
export function isFinitePoint(xy: v128, z: f64): bool {
  const zz = f64x2.splat(z)
  return !v128.any_true(f64x2.add(f64x2.sub(xy, xy), f64x2.sub(zz, zz)))
}

/** Summed in axis order, so that its root is the library's one distance. */
export function sumOfSquares(xy: v128, z: f64): f64 {
  const squares = f64x2.mul(xy, xy)
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + z * z
}

/** A sum of squares above this has a root above `distance`, even after rounding. */
export function sumBound(distance: f64): f64 {
  return distance * distance * (1 + 8 * f64.EPSILON)
}
