/**
 * Converts colours between bytes, 16-bit integers and fractions. An array's type shows its range.
 */

import type { TypedArray } from '../core/values/arrays.js'
import { holdsAll, type Scalar, scalarOf, scalars } from './formats/bytes/scalars.js'
import { type Attributes, arraysNamed } from './source.js'

export const COLOR = ['red', 'green', 'blue']

/**
 * Finds PCD's packed colour: one 32-bit integer that holds alpha, red, green and blue, from its
 * highest byte to its lowest.
 */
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

/** Packs channels of bytes into PCD's `rgb` or `rgba`. Colours of other types stay as they are. */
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

/**
 * Returns the alpha of an opaque point. Float alphas may run to 1 or to 255, so their values
 * decide.
 */
export function fullOpacity(alpha: TypedArray): number {
  if (scalarOf(alpha).size <= 2) return fullBrightness(alpha)
  if (alpha.some((value) => value > 255)) return 65_535
  return scalarOf(alpha).isFloat && !alpha.some((value) => value > 1) ? 1 : 255
}

/** Returns the colour channels by name. Alpha is included if it has the same type as red. */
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

/** Narrows colours that are whole numbers in a wide type, as in a table, to 8 or 16 bits. */
export function narrowWholeColors(attributes: Attributes): Attributes {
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

/** Converts 16-bit colours to bytes without scaling them, if no value is above 255. */
export function asByteColors(attributes: Attributes): Attributes {
  const channels = channelsOf(attributes)
  const isByte = (channel: TypedArray): boolean =>
    scalarOf(channel) === scalars.uint16 && holdsAll(scalars.uint8, channel)
  if (!channels || ![...channels.values()].every(isByte)) return attributes
  return withChannels(attributes, channels, scalars.uint8)
}

/**
 * Rescales colours so that `full` is full brightness: 16-bit integers for 65,535, fractions for 1.
 */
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

/** Infers the range of the colours from their values. Returns undefined if they do not show it. */
export function inferColorRange(
  attributes: Attributes,
): 'whole' | 'fractions' | 'ones' | undefined {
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
 * Turns float colours from 0 to 255 into fractions, if another file has fractions. Such colours are
 * still floats here if some points have no colour, because only a float can hold NaN.
 */
export function withOneFloatRange(files: Attributes[]): Attributes[] {
  const isFloat = (file: Attributes) => file.get('red')?.array instanceof Float64Array
  const spellings = files.map((file) => (isFloat(file) ? inferColorRange(file) : undefined))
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

/** A shorter fraction is padded to this many decimals. So 0.5 is 0.5000, which is not 128 / 255. */
const LEAST_DECIMALS = 4

/** Whether a fraction equals some n / 255: exactly, as a float32, or rounded to 4 to 8 decimals. */
export function spellsByte(fraction: number): boolean {
  const exact = Math.round(fraction * 255) / 255
  if (Math.fround(exact) === Math.fround(fraction)) return true
  for (let power = 10 ** LEAST_DECIMALS; power <= 1e8; power *= 10) {
    if (Math.round(exact * power) / power === fraction) return true
  }
  return false
}

/**
 * Converts colours to bytes, and says whether that was exact. Returns undefined if there are no
 * colours, or if some value is outside the range of its type.
 */
function inBytes(attributes: Attributes): { bytes: Attributes; isExact: boolean } | undefined {
  const channels = channelsOf(attributes)
  const [full, otherFull] = new Set([...(channels?.values() ?? [])].map(fullBrightness))
  if (!channels || otherFull) return undefined
  if (!everyValue(channels, (value) => !(value < 0 || value > full))) return undefined
  // Programs widen a byte to 16 bits by multiplying it by either 256 or 257.
  const step = full > 255 && everyValue(channels, (value) => value % 256 === 0) ? 256 : full / 255
  const toByte = (value: number): number => Math.round(full === 1 ? value * 255 : value / step)
  return {
    bytes: withChannels(attributes, channels, scalars.uint8, toByte),
    isExact: everyValue(channels, full === 1 ? spellsByte : (value) => value % step === 0),
  }
}

/** Converts colours to bytes, which every program understands, but only if that loses nothing. */
export function narrowColors(attributes: Attributes, warn: (message: string) => void): Attributes {
  const narrowed = inBytes(attributes)
  if (narrowed && !narrowed.isExact) {
    warn('bytes would round the colours, so they stay wider, which Open3D shows wrongly')
  }
  return narrowed?.isExact ? narrowed.bytes : attributes
}

/** Converts colours to bytes for a format that needs them, and warns if that rounds them. */
export function roundColors(attributes: Attributes, warn: (message: string) => void): Attributes {
  const rounded = inBytes(attributes)
  if (rounded && !rounded.isExact) warn('rounded the colours to 8 bits: PLY would hold them all')
  return rounded?.bytes ?? attributes
}
