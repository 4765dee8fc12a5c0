/**
 * Decides the range of an input's colours: the value that stands for full brightness.
 *
 * Only a whole input shows its range, since 1, 1, 1 is white among fractions and nearly black among
 * bytes. So the range is decided before any point is left out, and then travels with the values, in
 * the `ranges` of their attributes.
 */

import type { TypedArray } from '../core/values/arrays.js'
import { colorNamesAmong } from './attributes.js'
import { asFractions, channelsIn, packedColorOf, rangesIn, UNDECIDED } from './colors.js'
import { sameValues } from './formats/bytes/lists.js'
import { holdsAll, type Lane, lanesOf, scalarOf, scalars } from './formats/bytes/scalars.js'
import { type Attributes, arraysNamed, type Channel, type Source } from './source.js'

/**
 * Fractions can exceed 1 where light is very bright, and averages of bytes are not whole numbers.
 * This value parts the two: it is as many times above 1 as it is below 255.
 */
const BRIGHTEST_FRACTION = 16

/** Lists the attributes that hold colours, in groups that are judged together. */
function colorGroups(attributes: Attributes): string[][] {
  const names = colorNamesAmong([...attributes.keys()])
  const groups = names && arraysNamed(attributes, names) ? [names] : []
  if ([3, 4].includes(attributes.get('color')?.itemSize ?? 0)) groups.push(['color'])
  const hasColors = groups.length > 0 || packedColorOf(attributes)
  return hasColors && arraysNamed(attributes, ['alpha']) ? [...groups, ['alpha']] : groups
}

/** Returns the range of each lane. A type of 8 or 16 bits states it. In others, the values show it. */
function rangesOf(lanes: Lane[], sources: Source[], mayBeDarkTile: boolean): number[] {
  const isWide = ({ array }: Lane): boolean => scalarOf(array).size > 2
  const shown = rangeOfValues(lanes.filter(isWide), mayBeDarkTile)
  const holdsBytes =
    sources.some((source) => source.hasByteColors?.()) &&
    lanes.every(({ array, lane, stride }) => holdsAll(scalars.uint8, array, lane, stride))
  return lanes.map((lane) => {
    if (isWide(lane)) return shown
    return scalarOf(lane.array).size === 1 || holdsBytes ? 255 : 65_535
  })
}

function rangeOfValues(lanes: Lane[], mayBeDarkTile: boolean): number {
  let greatest = 0
  let hasFractions = false
  for (const { array, lane, stride } of lanes) {
    for (let at = lane; at < array.length; at += stride) {
      const value = Number(array[at])
      if (value > greatest) greatest = value
      if (value > Math.floor(value)) hasFractions = true
    }
  }
  if (hasFractions && greatest < BRIGHTEST_FRACTION) return 1
  if (greatest >= 256) return 65_535
  if (greatest > 1 || !lanes.some(({ array }) => scalarOf(array).isFloat)) return 255
  return greatest === 0 || mayBeDarkTile ? UNDECIDED : 1
}

/** Returns the attributes of one group, with the ranges that their types and values show. */
function judge(attributes: Attributes, names: string[], sources: Source[]): Channel[] {
  const group = names.flatMap((name) => attributes.get(name) ?? [])
  const lanes = group.flatMap(({ array, itemSize }) => lanesOf(array, itemSize))
  const alpha = lanes.splice(names[0] === 'alpha' ? 0 : 3)
  // A table declares no types, so zeros and ones may be pure colours or a very dark tile of bytes.
  const isTable = sources.length > 0 && sources.every(({ kind }) => kind === 'table')
  const ranges = [...rangesOf(lanes, sources, isTable), ...rangesOf(alpha, sources, false)]
  return group.map((attribute) => ({ ...attribute, ranges: ranges.splice(0, attribute.itemSize) }))
}

/**
 * The ranges that a user's cloud has inherited and that its own values would not show, by the first
 * array of each group. They come with a copy of the values, since the user may change the colours,
 * which then count as a new input.
 */
const inherited = new WeakMap<TypedArray, Channel[]>()

/** Gives the colours of a whole input their ranges. `sources` are the files that it came from. */
export function withColorRanges(attributes: Attributes, sources: Source[]): Attributes {
  const ranged = new Map(attributes)
  for (const names of colorGroups(attributes)) {
    const group = names.flatMap((name) => attributes.get(name) ?? [])
    if (group.every(({ ranges }) => ranges)) continue
    const known = inherited.get(group[0].array)
    const isUnchanged =
      known?.length === group.length &&
      known.every(({ array }, c) => sameValues(array, group[c].array))
    const channels = isUnchanged
      ? known.map(({ ranges }, c) => ({ ...group[c], ranges }))
      : judge(attributes, names, sources)
    for (const [c, name] of names.entries()) ranged.set(name, channels[c])
  }
  return ranged
}

/** Returns the groups whose values, taken alone, would show other ranges than they have. */
function misleadingGroups(attributes: Attributes, sources: Source[]): Map<string, Channel>[] {
  return colorGroups(attributes).flatMap((names) => {
    const channels = channelsIn(attributes, names)
    if (channels.size === 0) return []
    const shown = rangesIn(judge(attributes, names, sources))
    return sameValues(shown, rangesIn(channels.values())) ? [] : [channels]
  })
}

/** Takes the ranges off the attributes of a cloud for the user. `withColorRanges` restores them. */
export function hideColorRanges(attributes: Attributes, sources: Source[]): Attributes {
  for (const channels of misleadingGroups(attributes, sources)) {
    const group = [...channels.values()]
    const copies = group.map((channel) => ({ ...channel, array: channel.array.slice() }))
    inherited.set(group[0].array, copies)
  }
  return new Map([...attributes].map(([name, { ranges: _, ...attribute }]) => [name, attribute]))
}

/** Turns colours into fractions if a reader of the written values would mistake their range. */
export function withEvidentRange(attributes: Attributes): Attributes {
  const isMistaken = ({ array, ranges }: Channel): boolean =>
    ranges[0] > 1 && array.some((value) => value > 0)
  const mistaken = misleadingGroups(attributes, []).filter((channels) =>
    [...channels.values()].some(isMistaken),
  )
  return new Map([...attributes, ...mistaken.flatMap((channels) => [...asFractions(channels)])])
}

/**
 * Returns the attributes of each file of a union, with their ranges. Where a file leaves a range
 * undecided, it takes that of another file of its kind, as one tile would from the next.
 */
export function rangedAttributesOf(sources: Source[]): Attributes[] {
  const files = sources.map((source) => withColorRanges(source.attributes(), [source]))
  const decided = new Map<string, number>()
  const channels = files.flatMap((attributes, file) =>
    [...channelsIn(attributes)].map(([name, channel]) => {
      const key = `${sources[file].kind} ${name === 'alpha' ? name : 'color'}`
      if (!decided.get(key)) decided.set(key, channel.ranges[0])
      return { attributes, name, channel, key }
    }),
  )
  for (const { attributes, name, channel, key } of channels) {
    const ranges = channel.ranges.map((range) => range || (decided.get(key) ?? UNDECIDED))
    attributes.set(name, { ...channel, ranges })
  }
  return files
}

/**
 * Whether files of one layout have colours of different ranges, so that their records cannot be
 * copied into one file. The files are decoded only if their columns' `names` include colours.
 */
export function mixColorRanges(sources: Source[], names: string[]): boolean {
  const hasColors = colorNamesAmong(names) || names.includes('color') || names.includes('alpha')
  if (sources.length < 2 || !hasColors) return false
  // Only the ranges are kept, so that one file at a time is in memory.
  const files = sources.map((source) =>
    rangesIn(channelsIn(withColorRanges(source.attributes(), [source])).values()),
  )
  const decidedAt = (item: number) => files.map((own) => own[item]).filter((range) => range > 0)
  return files[0].some((_, item) => new Set(decidedAt(item)).size > 1)
}

/** Whether floats were taken for bytes beside 16-bit colours. They could be a dark 16-bit tile. */
export function mayBrightenDarkFile(files: Attributes[]): boolean {
  const colors = files
    .flatMap((attributes) => [...channelsIn(attributes)])
    .filter(([name]) => name !== 'alpha')
  return (
    colors.some(([, { array, ranges }]) => ranges[0] === 255 && scalarOf(array).isFloat) &&
    colors.some(([, { ranges }]) => ranges[0] === 65_535)
  )
}
