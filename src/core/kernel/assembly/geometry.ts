// In registers, a point is a float64 vector of x and y, and a separate z that is 0 for 2-D points.
// In memory, its coordinates follow one another in the job's `Float` type.

/** A sum of squares below this may have lost digits to underflow, as in `values/coordinates.ts`. */
export const SMALLEST_SAFE_SUM = 1e-280

export function loadXY<Float>(at: u32): v128 {
  return sizeof<Float>() === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at)
}

export function loadZ<Float>(at: u32): f64 {
  return <f64>load<Float>(at, 2 * sizeof<Float>())
}

/** Stores a point. Its coordinates must have been loaded as `Float`s, so that none is rounded. */
export function storePoint<Float>(at: u32, xy: v128, z: f64): void {
  v128.store(at, sizeof<Float>() === 4 ? f32x4.demote_f64x2_zero(xy) : xy)
  store<Float>(at, <Float>z, 2 * sizeof<Float>())
}

/** Tests all three coordinates at once: `x - x` is 0 if `x` is finite, and NaN otherwise. */
export function isFinitePoint(xy: v128, z: f64): bool {
  const zz = f64x2.splat(z)
  return !v128.any_true(f64x2.add(f64x2.sub(xy, xy), f64x2.sub(zz, zz)))
}

export function isZero(xy: v128, z: f64): bool {
  return z === 0 && i64x2.all_true(f64x2.eq(xy, f64x2.splat(0)))
}

/** Sums in axis order, so that the root equals the library's `distance` to the last bit. */
export function sumOfSquares(xy: v128, z: f64): f64 {
  const squares = f64x2.mul(xy, xy)
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1) + z * z
}

/** A sum of squares above this has a root above `distance`, even after rounding. */
export function sumBound(distance: f64): f64 {
  return distance * distance * (1 + 8 * f64.EPSILON)
}
