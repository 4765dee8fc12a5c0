/** Colours as bytes, as 16 bits or as fractions, and from one to another. Their type tells which. */

import type { TypedArray } from '../core/values/arrays.js'
import { holdsAll, type Scalar, scalarOf, scalars } from './formats/bytes/scalars.js'
import { type Attributes, arraysNamed } from './source.js'

export const COLOR = ['red', 'green', 'blue']

/** PCD's colour: one 32-bit integer whose bytes are, from the top, alpha, red, green and blue. */
export function packedColorOf(attributes: Attributes) {
  const name = ['rgba', 'rgb'].find((packed) => attributes.get(packed)?.itemSize === 1) ?? ''
  const array = attributes.get(name)?.array
  return array instanceof Uint32Array || array instanceof Int32Array ? { name, array } : undefined
}

/** Replaces a packed colour with one attribute of bytes for each channel. */
export function unpackColor(attributes: Attributes): Attributes {
  const found = packedColorOf(attributes)
  if (!found || attributes.has('red')) return attributes
  const { name, array: packed } = found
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

/** The inverse of `unpackColor`, for colours that are bytes. */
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

export function fullBrightness(channel: TypedArray): number {
  const type = scalarOf(channel)
  return type.isFloat ? 1 : type.size === 1 ? 255 : 65_535
}

/** The alpha of an opaque point. Tables and OBJ files have floats that may run to 1 or to 255. */
export function fullOpacity(alpha: TypedArray): number {
  if (scalarOf(alpha).size <= 2) return fullBrightness(alpha)
  if (alpha.some((value) => value > 255)) return 65_535
  return scalarOf(alpha).isFloat && !alpha.some((value) => value > 1) ? 1 : 255
}

/** The channels by name. Alpha is among them if it has their type. */
function channelsOf(attributes: Attributes): Map<string, TypedArray> | undefined {
  const colors = arraysNamed(attributes, COLOR)
  if (!colors) return undefined
  const channels = new Map(colors.map((channel, c) => [COLOR[c], channel]))
  const alpha = arraysNamed(attributes, ['alpha'])?.[0]
  return alpha && scalarOf(alpha) === scalarOf(colors[0]) ? channels.set('alpha', alpha) : channels
}

function withChannels(
  attributes: Attributes,
  channels: Map<string, TypedArray>,
  type: Scalar,
  convert: (value: number) => number = (value) => value,
): Attributes {
  const converted = new Map(attributes)
  for (const [name, channel] of channels) {
    const array = new type.ArrayType(channel.length)
    for (let i = 0; i < array.length; i++) array[i] = convert(Number(channel[i]))
    converted.set(name, { array, itemSize: 1 })
  }
  return converted
}

function everyValue(channels: Map<string, TypedArray>, test: (value: number) => boolean): boolean {
  for (const channel of channels.values()) {
    for (let i = 0; i < channel.length; i++) if (!test(Number(channel[i]))) return false
  }
  return true
}

/** Gives colours that came as whole numbers, in a table say, the type that tells their range. */
export function typeColor(attributes: Attributes): Attributes {
  const channels = channelsOf(attributes)
  const colors = [...(channels?.values() ?? [])].slice(0, 3)
  if (!channels || colors.every((channel) => scalarOf(channel).size <= 2)) return attributes
  const isFraction = (channel: TypedArray): boolean =>
    scalarOf(channel).isFloat && !channel.some((value) => value > 1)
  const type = [scalars.uint8, scalars.uint16].find((narrow) =>
    colors.every((channel) => holdsAll(narrow, channel)),
  )
  if (!type || colors.every(isFraction)) return attributes
  const alpha = channels.get('alpha')
  if (alpha && (isFraction(alpha) || !holdsAll(type, alpha))) channels.delete('alpha')
  return withChannels(attributes, channels, type)
}

/** Takes 16-bit colours for the 8-bit values that they hold, unless one is larger. */
export function asByteColors(attributes: Attributes): Attributes {
  const channels = channelsOf(attributes)
  const isByte = (channel: TypedArray): boolean =>
    scalarOf(channel) === scalars.uint16 && holdsAll(scalars.uint8, channel)
  if (!channels || ![...channels.values()].every(isByte)) return attributes
  return withChannels(attributes, channels, scalars.uint8)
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

/** What the values of the colours tell of their range. Undefined if there are none, or all are black. */
export function colorSpelling(attributes: Attributes): 'whole' | 'fractions' | 'ones' | undefined {
  const colors = arraysNamed(attributes, COLOR) ?? []
  const has = (test: (value: number) => boolean): boolean =>
    colors.some((channel) => channel.some((value) => test(Number(value))))
  const hasFractions = has((value) => value % 1 > 0)
  // A value such as 1.5 may be a very bright fraction, or an average of two bytes.
  if (has((value) => value > 1)) return hasFractions ? undefined : 'whole'
  if (hasFractions) return 'fractions'
  return has((value) => value === 1) ? 'ones' : undefined
}

/**
 * Colours from 0 to 255 stay floats if some points have none, since only floats hold NaN. Beside a
 * file of fractions, they become fractions too.
 */
export function withOneFloatRange(files: Attributes[]): Attributes[] {
  const isFloat = (file: Attributes) => file.get('red')?.array instanceof Float64Array
  const spellings = files.map((file) => (isFloat(file) ? colorSpelling(file) : undefined))
  if (!spellings.includes('fractions')) return files
  return files.map((file, i) => {
    const channels = spellings[i] === 'whole' && channelsOf(file)
    if (!channels || !everyValue(channels, (value) => !(value > 255))) return file
    channels.delete('alpha')
    return withChannels(file, channels, scalars.float64, (value) => value / 255)
  })
}

/** If the files count opacity in different ranges, turns all their alphas into fractions. */
export function withOneAlphaRange(files: Attributes[]): Attributes[] {
  const alphas = files.map((file) => arraysNamed(file, ['alpha', ...COLOR])?.[0])
  if (new Set(alphas.flatMap((alpha) => (alpha ? fullOpacity(alpha) : []))).size <= 1) return files
  return files.map((file, i) => {
    const alpha = alphas[i]
    if (!alpha) return file
    const full = fullOpacity(alpha)
    return withChannels(file, new Map([['alpha', alpha]]), scalars.float64, (value) => value / full)
  })
}

/** A fraction with fewer decimals is taken to have this many: 0.5 is 0.5000, and so no byte. */
const LEAST_DECIMALS = 4

/** Whether a fraction is a byte over 255, in full, as a float32, or to the decimals that it has. */
export function spellsByte(fraction: number): boolean {
  const exact = Math.round(fraction * 255) / 255
  if (Math.fround(exact) === Math.fround(fraction)) return true
  for (let power = 10 ** LEAST_DECIMALS; power <= 1e8; power *= 10) {
    if (Math.round(exact * power) / power === fraction) return true
  }
  return false
}

/** The colours as bytes. Undefined if there are none, or if they leave the range of their type. */
function inBytes(attributes: Attributes): { bytes: Attributes; isExact: boolean } | undefined {
  const channels = channelsOf(attributes)
  const [full, otherFull] = new Set([...(channels?.values() ?? [])].map(fullBrightness))
  if (!channels || otherFull) return undefined
  if (!everyValue(channels, (value) => !(value < 0 || value > full))) return undefined
  // Programs widen a byte to 16 bits by 256 or by 257.
  const step = full > 255 && everyValue(channels, (value) => value % 256 === 0) ? 256 : full / 255
  const toByte = (value: number): number => Math.round(full === 1 ? value * 255 : value / step)
  return {
    bytes: withChannels(attributes, channels, scalars.uint8, toByte),
    isExact: everyValue(channels, full === 1 ? spellsByte : (value) => value % step === 0),
  }
}

/** Colours as bytes, which every program reads rightly, wherever that loses nothing. */
export function narrowColors(attributes: Attributes, warn: (message: string) => void): Attributes {
  const narrowed = inBytes(attributes)
  if (narrowed && !narrowed.isExact) {
    warn('bytes would round the colours, so they stay wider, which Open3D shows wrongly')
  }
  return narrowed?.isExact ? narrowed.bytes : attributes
}

/** Colours as bytes, for a format that has no others. */
export function roundColors(attributes: Attributes, warn: (message: string) => void): Attributes {
  const rounded = inBytes(attributes)
  if (rounded && !rounded.isExact) warn('rounded the colours to 8 bits: PLY would hold them all')
  return rounded?.bytes ?? attributes
}
