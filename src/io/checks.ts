import { isNumberArray, typedArrayName } from '../core/values/arrays.js'
import { checkInteger, checkNumber, outOfRange, wrongType } from '../core/values/checks.js'
import type { Attribute, CloudLike, Faces } from './cloud.js'
import { withNoData } from './no-data.js'
import { type Attributes, MAX_COLUMNS } from './source.js'

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]) {
  if (value === undefined || choices.includes(value as T)) return value as T | undefined
  const error = typeof value === 'string' ? outOfRange : wrongType
  throw error(name, `one of ${choices.map((choice) => `"${choice}"`).join(', ')}`, value)
}

export function checkNames(name: string, list: unknown, expected: string, least: number): void {
  const isList = Array.isArray(list) && [...list].every((item) => typeof item === 'string')
  if (!isList) throw wrongType(name, `an array with ${expected}`, list)
  if (list.length < least) throw outOfRange(name, expected, list)
}

function checkList(name: string, list: unknown): asserts list is ArrayLike<number> {
  if (Array.isArray(list) || isNumberArray(list)) return
  throw wrongType(name, 'an array or typed array of numbers', list)
}

export function checkIndices(name: string, list: unknown, max: number): Uint32Array {
  checkList(name, list)
  for (let i = 0; i < list.length; i++) {
    const value = list[i]
    if (!Number.isInteger(value) || value < 0 || value > max) {
      checkInteger(`${name}[${i}]`, value, 0, max)
    }
  }
  return list instanceof Uint32Array ? list : Uint32Array.from(list)
}

function checkPositions(name: string, list: unknown): Float32Array | Float64Array {
  checkList(name, list)
  if (list.length % 3 !== 0) {
    throw outOfRange(`${name}.length`, 'a multiple of 3', list.length)
  }
  if (list instanceof Float32Array || list instanceof Float64Array) return list
  return Float64Array.from(list, (value, i) =>
    typeof value === 'number' ? value : checkNumber(`${name}[${i}]`, value),
  )
}

function checkNoData(name: string, value: unknown): Attribute['noData'] {
  if (typeof value === 'number' || typeof value === 'bigint') return value
  if (value === undefined || value === null) return undefined
  throw wrongType(name, 'a number or a bigint', value)
}

function checkAttributes(owner: string, record: CloudLike['attributes'] = {}, count: number) {
  if (Object.prototype.toString.call(record) !== '[object Object]') {
    throw wrongType(owner, 'an object', record)
  }
  const attributes: Attributes = new Map()
  for (const [name, attribute] of Object.entries(record)) {
    const path = `${owner}.${name}`
    const { array, itemSize, noData } = attribute ?? {}
    if (!typedArrayName(array)) throw wrongType(`${path}.array`, 'a typed array', array)
    const length = count * checkInteger(`${path}.itemSize`, itemSize, 1, MAX_COLUMNS)
    if (array.length !== length) throw outOfRange(`${path}.array.length`, `${length}`, array.length)
    attributes.set(name, withNoData({ array, itemSize }, checkNoData(`${path}.noData`, noData)))
  }
  return attributes
}

function checkFaces(name: string, faces: NonNullable<CloudLike['faces']>, count: number): Faces {
  const indices = checkIndices(`${name}.indices`, faces.indices, count - 1)
  const offsets = checkIndices(`${name}.offsets`, faces.offsets, indices.length)
  const rises = offsets.every((offset, face) => face === 0 || offset >= offsets[face - 1])
  if (rises && offsets[0] === 0 && offsets.at(-1) === indices.length) return { indices, offsets }
  throw outOfRange(`${name}.offsets`, `a rise from 0 to ${indices.length}`, faces.offsets)
}

export function checkCloud(cloud: CloudLike, name = 'cloud') {
  if (typeof cloud !== 'object' || cloud === null) throw wrongType(name, 'an object', cloud)
  if (cloud.positions === undefined && 'then' in cloud) {
    throw new TypeError(`${name}: expected a cloud, got a promise: await it first`)
  }
  const positions = checkPositions(`${name}.positions`, cloud.positions)
  const count = positions.length / 3
  const attributes = checkAttributes(`${name}.attributes`, cloud.attributes, count)
  const faces = cloud.faces && checkFaces(`${name}.faces`, cloud.faces, count)
  return { count, positions, attributes, faces }
}
