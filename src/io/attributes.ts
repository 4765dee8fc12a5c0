/** Colours, normals and texture coordinates, which every format names and stores in its own way. */

import type { TypedArray } from '../values/arrays.js'
import { holdsAll, scalarOf, scalars } from './formats/bytes/scalars.js'
import { type Attributes, uniqueNamer } from './source.js'

export const COLOR = ['red', 'green', 'blue']
export const NORMAL = ['nx', 'ny', 'nz']
export const TEXTURE = ['s', 't']

/** Other spellings of the names above, as `plainName` gives them. They count only as whole sets. */
const SPELLINGS: [standard: string[], ...others: string[][]][] = [
  [COLOR, ['diffusered', 'diffusegreen', 'diffuseblue'], ['r', 'g', 'b']],
  [NORMAL, ['normalx', 'normaly', 'normalz']],
  [TEXTURE, ['textureu', 'texturev'], ['textures', 'texturet']],
]

/** The names of the items of an attribute that is called as three.js calls it. */
const ITEM_NAMES = new Map([
  ['color 3', COLOR],
  ['color 4', [...COLOR, 'alpha']],
  ['normal 3', NORMAL],
  ['uv 2', TEXTURE],
])

/** A name without its case and word breaks: `GpsTime` and `gps_time` agree. */
export const plainName = (name: string): string => name.toLowerCase().replace(/[\s_]/g, '')

/** The arrays of single values with these names, if all are there. */
export function arraysNamed(attributes: Attributes, names: string[]): TypedArray[] | undefined {
  const arrays = names.flatMap((name) => {
    const attribute = attributes.get(name)
    return attribute?.itemSize === 1 ? [attribute.array] : []
  })
  return arrays.length === names.length ? arrays : undefined
}

/** Renames in place in the order. A new name that is taken gets a number. */
export function rename(attributes: Attributes, from: string[], to: string[]): Attributes {
  const unique = uniqueNamer()
  return new Map([...attributes].map(([name, a]) => [unique(to[from.indexOf(name)] ?? name), a]))
}

/** One attribute for each item, for formats whose columns hold single values. */
export function splitItems(attributes: Attributes, onlyKnown = false): Attributes {
  const split: Attributes = new Map()
  const unique = uniqueNamer()
  for (const [name, { array, itemSize }] of attributes) {
    const names = ITEM_NAMES.get(`${name} ${itemSize}`)
    if (itemSize === 1 || (onlyKnown && !names)) {
      split.set(unique(name), { array, itemSize })
      continue
    }
    for (let item = 0; item < itemSize; item++) {
      const values = new (scalarOf(array).ArrayType)(array.length / itemSize)
      for (let i = 0; i < values.length; i++) values[i] = array[i * itemSize + item]
      split.set(unique(names?.[item] ?? `${name}_${item}`), { array: values, itemSize: 1 })
    }
  }
  return split
}

/** PCD's colour: one 32-bit number whose bytes are, from the top, alpha, red, green and blue. */
function unpackColor(attributes: Attributes): Attributes {
  const name = ['rgba', 'rgb'].find((packed) => attributes.get(packed)?.itemSize === 1) ?? ''
  const packed = attributes.get(name)?.array
  if (!(packed instanceof Uint32Array) || attributes.has('red')) return attributes
  const unpacked = new Map(attributes)
  unpacked.delete(name)
  const shifts = { red: 16, green: 8, blue: 0, ...(name === 'rgba' && { alpha: 24 }) }
  for (const [channel, shift] of Object.entries(shifts)) {
    const array = new Uint8Array(packed.length)
    for (let i = 0; i < array.length; i++) array[i] = packed[i] >>> shift
    unpacked.set(channel, { array, itemSize: 1 })
  }
  return unpacked
}

/** The inverse of `unpackColor`. Deeper colours stay apart, since packing would round them. */
export function packColor(attributes: Attributes): Attributes {
  const bytesNamed = (names: string[]) =>
    arraysNamed(attributes, names)?.every((array) => scalarOf(array) === scalars.uint8) && names
  const names = bytesNamed(['alpha', ...COLOR]) || bytesNamed(COLOR)
  if (!names || attributes.has('rgb') || attributes.has('rgba')) return attributes
  const channels = arraysNamed(attributes, names) as Uint8Array[]
  const array = new Uint32Array(channels[0].length)
  for (const channel of channels) {
    for (let i = 0; i < array.length; i++) array[i] = (array[i] << 8) | channel[i]
  }
  const others = [...attributes].filter(([name]) => !names.includes(name))
  return new Map([...others, [names.length === 4 ? 'rgba' : 'rgb', { array, itemSize: 1 }]])
}

/** The value of full brightness, which a colour's type tells. */
function fullBrightness(channel: TypedArray): number {
  const type = scalarOf(channel)
  return type.isFloat ? 1 : type.size === 1 ? 255 : 65_535
}

/** Gives colours that came as whole numbers, in a table say, the type that tells their range. */
function typeColor(attributes: Attributes): Attributes {
  const channels = arraysNamed(attributes, COLOR)
  if (!channels || channels.every((channel) => scalarOf(channel).size <= 2)) return attributes
  const isFraction = (channel: TypedArray): boolean =>
    scalarOf(channel).isFloat && !channel.some((value) => value > 1)
  const type = [scalars.uint8, scalars.uint16].find((narrow) =>
    channels.every((channel) => holdsAll(narrow, channel)),
  )
  if (!type || channels.every(isFraction)) return attributes
  const typed = new Map(attributes)
  channels.forEach((channel, c) => {
    const array = new type.ArrayType(channel.length)
    for (let i = 0; i < array.length; i++) array[i] = Number(channel[i])
    typed.set(COLOR[c], { array, itemSize: 1 })
  })
  return typed
}

/** Puts colours, normals and texture coordinates under the names above, an attribute for each. */
export function standardNames(attributes: Attributes): Attributes {
  let result = unpackColor(splitItems(attributes, true))
  for (const spellings of SPELLINGS) {
    const names = new Map([...result.keys()].map((name) => [plainName(name), name]))
    const found = spellings.find((spelling) => spelling.every((name) => names.has(name)))
    const from = found?.map((name) => names.get(name) as string)
    if (from) result = rename(result, from, spellings[0])
  }
  return typeColor(result)
}

/** Rescales colours to another full brightness: 65,535 gives 16-bit integers, and 1 fractions. */
export function scaleColor(attributes: Attributes, full: 1 | 65_535): Attributes {
  const scaled = new Map(attributes)
  arraysNamed(attributes, COLOR)?.forEach((channel, c) => {
    const from = fullBrightness(channel)
    if (from === full || channel.some((value) => value < 0 || value > from)) return
    const array = new (full === 1 ? Float64Array : Uint16Array)(channel.length)
    for (let i = 0; i < array.length; i++) {
      const value = (Number(channel[i]) * full) / from
      array[i] = full === 1 ? value : Math.round(value)
    }
    scaled.set(COLOR[c], { array, itemSize: 1 })
  })
  return scaled
}

/** Brings the attributes of several files to common names and one range of colour. */
export function standardize(files: Attributes[]): Attributes[] {
  const namesOf = (attributes: Attributes): string => [...attributes.keys()].sort().join()
  const isAlike = files.every((attributes) => namesOf(attributes) === namesOf(files[0]))
  const named = files.map(isAlike ? typeColor : standardNames)
  const reds = named.flatMap((attributes) => arraysNamed(attributes, COLOR)?.slice(0, 1) ?? [])
  const ranges = new Set(reds.map(fullBrightness))
  if (ranges.size <= 1) return named
  return named.map((attributes) => scaleColor(attributes, ranges.has(1) ? 1 : 65_535))
}
