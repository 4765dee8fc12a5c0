import type { TypedArray } from '../../../core/values/arrays.js'

export type Value = number | bigint

function scalar<const Name extends string>(
  name: Name,
  ArrayType: { new (length: number): TypedArray; BYTES_PER_ELEMENT: number },
) {
  const size = ArrayType.BYTES_PER_ELEMENT
  const isFloat = name.startsWith('float')
  const span = 2 ** (8 * size)
  const min = name.startsWith('int') ? -span / 2 : 0
  return { name, size, isFloat, isBig: size === 8 && !isFloat, min, limit: min + span, ArrayType }
}

/** The number types of binary files. An integer type holds `min <= value < limit`. */
export const scalars = {
  uint8: scalar('uint8', Uint8Array),
  int8: scalar('int8', Int8Array),
  uint16: scalar('uint16', Uint16Array),
  int16: scalar('int16', Int16Array),
  uint32: scalar('uint32', Uint32Array),
  int32: scalar('int32', Int32Array),
  uint64: scalar('uint64', BigUint64Array),
  int64: scalar('int64', BigInt64Array),
  float32: scalar('float32', Float32Array),
  float64: scalar('float64', Float64Array),
}

export type Scalar = (typeof scalars)[keyof typeof scalars]

/** No format has half floats, so they count as float32, which holds them all. */
export function scalarOf(array: TypedArray): Scalar {
  const name = array[Symbol.toStringTag].replace('Clamped', '').replace('Float16', 'Float32')
  return Object.values(scalars).find((type) => type.ArrayType.name === name) as Scalar
}

/** Whether the type stores the value without changing it. */
export function holds(type: Scalar, value: Value): boolean {
  if (!type.isFloat) {
    const isWhole = typeof value === 'bigint' || Number.isInteger(value)
    return isWhole && value >= type.min && value < type.limit
  }
  const stored = type.size === 4 ? Math.fround(Number(value)) : Number(value)
  return typeof value === 'bigint' ? BigInt(stored) === value : Object.is(stored, value)
}

export function holdsAll(type: Scalar, array: TypedArray, lane = 0, stride = 1): boolean {
  if (scalarOf(array) === type) return true
  for (let at = lane; at < array.length; at += stride) if (!holds(type, array[at])) return false
  return true
}

/** Returns the type of the first array that holds them all and `extra`, or else float64 if it does. */
export function commonType(arrays: TypedArray[], extra: Value = 0): Scalar | undefined {
  return [...new Set(arrays.map(scalarOf)), scalars.float64].find(
    (type) => holds(type, extra) && arrays.every((array) => holdsAll(type, array)),
  )
}

export function getScalar(view: DataView, at: number, type: Scalar, little = true): Value {
  switch (type.name) {
    case 'uint8':
      return view.getUint8(at)
    case 'int8':
      return view.getInt8(at)
    case 'uint16':
      return view.getUint16(at, little)
    case 'int16':
      return view.getInt16(at, little)
    case 'uint32':
      return view.getUint32(at, little)
    case 'int32':
      return view.getInt32(at, little)
    case 'uint64':
      return view.getBigUint64(at, little)
    case 'int64':
      return view.getBigInt64(at, little)
    case 'float32':
      return view.getFloat32(at, little)
    case 'float64':
      return view.getFloat64(at, little)
  }
}

/**
 * Stores a value, which the type must hold. Integers wrap, so unsigned setters serve both signs.
 */
export function setScalar(view: DataView, at: number, type: Scalar, value: Value, little = true) {
  if (type.isBig) view.setBigUint64(at, BigInt(value), little)
  else if (type.size === 8) view.setFloat64(at, Number(value), little)
  else if (type.isFloat) view.setFloat32(at, Number(value), little)
  else if (type.size === 4) view.setUint32(at, Number(value), little)
  else if (type.size === 2) view.setUint16(at, Number(value), little)
  else view.setUint8(at, Number(value))
}

/** A strided view of an array: every `stride`-th element from index `lane`, such as every y. */
export interface Lane {
  array: TypedArray
  lane: number
  stride: number
}

export function lanesOf(array: TypedArray, stride: number): Lane[] {
  return Array.from({ length: stride }, (_, lane) => ({ array, lane, stride }))
}
