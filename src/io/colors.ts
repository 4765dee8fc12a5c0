/**
 * Converts colours between bytes, 16-bit integers and fractions. Each channel brings its range,
 * which `color-range.ts` has decided.
 */

import type { Warn } from './errors.js'
import { commonType, holdsAll, type Scalar, scalarOf, scalars } from './formats/bytes/scalars.js'
import { type Attributes, arraysNamed, type Channel } from './source.js'

export const COLOR = ['red', 'green', 'blue']

/** The range of floats that do not show one, such as zeros. Alone, they count as fractions. */
export const UNDECIDED = 0

type Channels = Map<string, Channel>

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
    unpacked.set(channel, { array, itemSize: 1, ranges: [255] })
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

/** Returns the attributes that have a range: all of them, or those with these names. */
export function channelsIn(attributes: Attributes, names = [...attributes.keys()]): Channels {
  const channels: Channels = new Map()
  for (const name of names) {
    const attribute = attributes.get(name)
    if (attribute?.ranges) channels.set(name, attribute as Channel)
  }
  return channels
}

export const rangesIn = (channels: Iterable<Channel>): number[] =>
  [...channels].flatMap(({ ranges }) => ranges)

/** The value of full brightness, or of full opacity, in one item of a channel. */
export const fullValue = ({ ranges }: Channel, item = 0): number => ranges[item] || 1

function mapChannels(channels: Channels, convert: (channel: Channel) => Channel): Channels {
  return new Map([...channels].map(([name, channel]) => [name, convert(channel)]))
}

function everyValue(channels: Channels, test: (value: number, full: number) => boolean): boolean {
  for (const channel of channels.values()) {
    const [{ array }, full] = [channel, fullValue(channel)]
    for (let i = 0; i < array.length; i++) if (!test(Number(array[i]), full)) return false
  }
  return true
}

/** NaN passes, since it marks a point that has no colour. */
const isInRange = (value: number, full: number): boolean => !(value < 0 || value > full)

/** Copies a channel into another type, in which `full` is full brightness. */
function rescaled(channel: Channel, type: Scalar, full: number): Channel {
  const { array: values, itemSize, ranges } = channel
  const array = new type.ArrayType(values.length)
  for (let item = 0; item < itemSize; item++) {
    const from = fullValue(channel, item)
    for (let i = item; i < array.length; i += itemSize) {
      const value = (Number(values[i]) * full) / from
      array[i] = full === 1 ? value : Math.round(value)
    }
  }
  return { array, itemSize, ranges: ranges.map(() => full) }
}

export function asFractions(channels: Channels): Channels {
  return mapChannels(channels, (channel) =>
    channel.ranges.some((range) => range > 1)
      ? rescaled(channel, scalars.float64, 1)
      : { ...channel, ranges: channel.ranges.map(() => 1) },
  )
}

/** Scales colours to 65,535. They become 16-bit integers, unless some lie outside their range. */
export function asSixteenBits(channels: Channels): Channels {
  const type = everyValue(channels, isInRange) ? scalars.uint16 : scalars.float64
  return mapChannels(channels, (channel) => rescaled(channel, type, 65_535))
}

/** Narrows colours that are whole numbers in a wide type, as in a table, to 8 or 16 bits. */
export function narrowWholeColors(attributes: Attributes): Attributes {
  const typeFor = (channel: Channel) => (fullValue(channel) > 255 ? scalars.uint16 : scalars.uint8)
  const narrowed = new Map(attributes)
  for (const names of [COLOR, ['alpha']]) {
    const channels = [...channelsIn(attributes, names)]
    const canNarrow =
      channels.some(([, { array }]) => scalarOf(array).size > 2) &&
      channels.every(([, own]) => fullValue(own) > 1 && holdsAll(typeFor(own), own.array))
    if (!canNarrow) break
    for (const [name, own] of channels)
      narrowed.set(name, rescaled(own, typeFor(own), fullValue(own)))
  }
  return narrowed
}

/** Gives the colours of several files one range and one type, and likewise their alphas. */
export function withOneColorRange(files: Attributes[]): Attributes[] {
  const colors = files.map((attributes) => channelsIn(attributes))
  const alphas = files.map((attributes) => channelsIn(attributes, ['alpha']))
  for (const channels of colors) channels.delete('alpha')
  const [sharedColors, sharedAlphas] = [inOneRange(colors, true), inOneRange(alphas, false)]
  return files.map((own, file) => new Map([...own, ...sharedColors[file], ...sharedAlphas[file]]))
}

function inOneRange(files: Channels[], prefersIntegers: boolean): Channels[] {
  const channelsOf = (parts: Channels[]) => parts.flatMap((channels) => [...channels.values()])
  const isWhole = (channel: Channel): boolean =>
    channel.itemSize === 1 && fullValue(channel) > 1 && holdsAll(scalars.uint16, channel.array)
  const all = channelsOf(files)
  const isMixed = all.some(({ ranges }) => ranges.some((range, i) => range !== all[0].ranges[i]))
  const scaled = isMixed
    ? files.map(prefersIntegers && all.every(isWhole) ? asSixteenBits : asFractions)
    : files
  const type = commonType(channelsOf(scaled).map(({ array }) => array)) ?? scalars.float64
  const inCommonType = (channel: Channel): Channel => {
    if (scalarOf(channel.array) === type) return channel
    const array = new type.ArrayType(channel.array.length)
    const convert = type.isBig ? BigInt : Number
    for (let i = 0; i < array.length; i++) array[i] = convert(channel.array[i])
    return { ...channel, array }
  }
  return scaled.map((channels) => mapChannels(channels, inCommonType))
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
 * Converts colours to bytes, and says whether that was exact. Alpha goes along if it is stored like
 * them. Returns undefined if there are no colours, or if some value is outside their range.
 */
function inBytes(attributes: Attributes) {
  const channels = channelsIn(attributes, [...COLOR, 'alpha'])
  const red = channels.get('red')
  if (!red) return undefined
  const full = fullValue(red)
  const alpha = channels.get('alpha')
  if (alpha && (fullValue(alpha) !== full || scalarOf(alpha.array) !== scalarOf(red.array))) {
    channels.delete('alpha')
  }
  if (!everyValue(channels, (value, own) => own === full && isInRange(value, full)))
    return undefined
  // Programs widen a byte to 16 bits by multiplying it by either 256 or 257.
  const isShifted = full > 255 && everyValue(channels, (value) => value % 256 === 0)
  const ranges = [isShifted ? 255 * 256 : full]
  const bytes = mapChannels(channels, (own) => rescaled({ ...own, ranges }, scalars.uint8, 255))
  const step = ranges[0] / 255
  const isExact = everyValue(channels, full === 1 ? spellsByte : (value) => value % step === 0)
  return { bytes: new Map([...attributes, ...bytes]), isExact, full }
}

/** Returns the byte that a value was widened from, in any of the usual ways, or else -1. */
function byteIn(value: number, full: number): number {
  const byte = Math.round((value * 255) / full)
  if (full === 1 ? spellsByte(value) : (byte * full) / 255 === value) return byte
  const shifted = Math.round((value * 65_535) / full / 256)
  return (shifted * 256 * full) / 65_535 === value ? shifted : -1
}

/** Gives a union bytes if every value is one, although each file may have widened its own way. */
export function joinedInBytes(attributes: Attributes): Attributes | undefined {
  if (attributes.get('red')?.array instanceof Uint8Array) return attributes
  const bytes = new Map(attributes)
  for (const [name, channel] of channelsIn(attributes)) {
    const [array, full] = [new Uint8Array(channel.array.length), fullValue(channel)]
    for (let i = 0; i < array.length; i++) {
      const byte = byteIn(Number(channel.array[i]), full)
      if (!(byte >= 0 && byte <= 255)) return undefined
      array[i] = byte
    }
    bytes.set(name, { array, itemSize: channel.itemSize, ranges: channel.ranges.map(() => 255) })
  }
  return bytes
}

/** Converts colours to bytes, which every program understands, but only if that loses nothing. */
export function narrowColors(attributes: Attributes, warn: Warn): Attributes {
  const narrowed = inBytes(attributes)
  if (narrowed && !narrowed.isExact && narrowed.full !== 255) {
    warn('bytes would round the colours, so they stay wider, which Open3D shows wrongly')
  }
  return narrowed?.isExact ? narrowed.bytes : attributes
}

/** Converts colours to bytes for a format that needs them, and warns if that rounds them. */
export function roundColors(attributes: Attributes, warn: Warn): Attributes {
  const rounded = inBytes(attributes)
  if (rounded && !rounded.isExact) warn('rounded the colours to 8 bits: PLY would hold them all')
  return rounded?.bytes ?? attributes
}
