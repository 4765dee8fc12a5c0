/** Translates the names of colours, normals and texture coordinates from one format to another. */

import type { WriteOptions } from './cloud.js'
import {
  COLOR,
  joinedInBytes,
  narrowWholeColors,
  packedColorOf,
  unpackColor,
  withOneColorRange,
} from './colors.js'
import type { Warn } from './errors.js'
import { scalarOf } from './formats/bytes/scalars.js'
import { type Attributes, type Source, uniqueNamer } from './source.js'

export const NORMAL = ['nx', 'ny', 'nz']
export const TEXTURE = ['s', 't']

/**
 * Each row has the standard names, then other spellings in the form that `plainName` returns. A
 * spelling is recognised only if all of its names are present.
 */
const SPELLINGS = {
  color: [COLOR, ['diffusered', 'diffusegreen', 'diffuseblue'], ['r', 'g', 'b']],
  normal: [NORMAL, ['normalx', 'normaly', 'normalz']],
  texture: [TEXTURE, ['textureu', 'texturev'], ['textures', 'texturet']],
}

/** Maps a three.js attribute, by its name and item size, to the standard names of its items. */
const ITEM_NAMES = new Map([
  ['color 3', COLOR],
  ['color 4', [...COLOR, 'alpha']],
  ['normal 3', NORMAL],
  ['uv 2', TEXTURE],
])

/** Removes case, spaces and underscores from a name, so that `GpsTime` equals `gps_time`. */
export const plainName = (name: string): string => name.toLowerCase().replace(/[\s_]/g, '')

/** Returns those of `names` that make up the first complete spelling. */
function findSpelling(names: string[], spellings: string[][]): string[] | undefined {
  const byPlainName = new Map(names.map((name) => [plainName(name), name]))
  const found = spellings.find((spelling) => spelling.every((name) => byPlainName.has(name)))
  return found?.map((name) => byPlainName.get(name) as string)
}

/** Finds the names that stand for red, green and blue. */
export const colorNamesAmong = (names: string[]) => findSpelling(names, SPELLINGS.color)

/** Renames attributes and keeps their order. If a new name is taken, a number is added to it. */
export function rename(attributes: Attributes, from: string[], to: string[]): Attributes {
  const unique = uniqueNamer()
  return new Map([...attributes].map(([name, a]) => [unique(to[from.indexOf(name)] ?? name), a]))
}

/**
 * Splits each attribute of several items into one attribute per item, for formats whose columns
 * hold single values. With `onlyKnown`, it splits only the three.js attributes.
 */
export function splitItems(attributes: Attributes, onlyKnown = false): Attributes {
  const split: Attributes = new Map()
  const unique = uniqueNamer()
  for (const [name, attribute] of attributes) {
    const { array, itemSize, ranges } = attribute
    const names = ITEM_NAMES.get(`${name} ${itemSize}`)
    if (itemSize === 1 || (onlyKnown && !names)) {
      split.set(unique(name), attribute)
      continue
    }
    for (let item = 0; item < itemSize; item++) {
      const values = new (scalarOf(array).ArrayType)(array.length / itemSize)
      for (let i = 0; i < values.length; i++) values[i] = array[i * itemSize + item]
      split.set(unique(names?.[item] ?? `${name}_${item}`), {
        ...attribute,
        array: values,
        itemSize: 1,
        ranges: ranges?.slice(item, item + 1),
      })
    }
  }
  return split
}

/** Gives colours, normals and texture coordinates their standard names, one attribute per item. */
export function standardNames(attributes: Attributes): Attributes {
  let result = unpackColor(splitItems(attributes, true))
  for (const spellings of Object.values(SPELLINGS)) {
    const from = findSpelling([...result.keys()], spellings)
    if (from) result = rename(result, from, spellings[0])
  }
  return narrowWholeColors(result)
}

type Described = { sources: Source[]; attributes(): Attributes }

/** Returns a draft's attributes, with `isSingle` set on those that its files declare as float32. */
export function declaredAttributes({ sources, attributes }: Described): Attributes {
  const declared = new Map(attributes())
  for (const [name, attribute] of declared) {
    const declares = ({ singles }: Source) => singles?.includes(name)
    if (sources.some(declares) && sources.every((source) => declares(source) || source.isFloat32)) {
      declared.set(name, { ...attribute, isSingle: true })
    }
  }
  return declared
}

/**
 * Prepares a draft's attributes for a format that wants colours as bytes. `toBytes` decides what
 * happens if that would round them. With `colors: 'as-read'`, no colour is rescaled.
 */
export function standardAttributes(
  draft: Described,
  { colors, warn }: Pick<WriteOptions, 'colors'> & { warn: Warn },
  toBytes: (attributes: Attributes, warn: Warn) => Attributes,
): Attributes {
  const declared = declaredAttributes(draft)
  const named = standardNames(declared)
  if (colors !== 'as-read')
    return (draft.sources.length > 1 && joinedInBytes(named)) || toBytes(named, warn)
  const alpha = splitItems(declared, true).get('alpha')
  return alpha && named.has('alpha') ? named.set('alpha', alpha) : named
}

/** Converts the attributes of each source to common names, and to one range of colour. */
export function standardize(files: Attributes[], sources: Source[]): Attributes[] {
  const namesOf = (attributes: Attributes): string => [...attributes.keys()].sort().join()
  // Signed and unsigned packed colours have no common type that keeps their bits.
  const packedTypeOf = (attributes: Attributes) => packedColorOf(attributes)?.array.constructor
  const isAlike = [namesOf, packedTypeOf].every((of) => new Set(files.map<unknown>(of)).size === 1)
  const host = sources.find((source) => source.adopt)
  const named = files.map((attributes, file) => {
    if (isAlike) return narrowWholeColors(attributes)
    const standard = standardNames(attributes)
    return (sources[file].kind !== host?.kind && host?.adopt?.(standard)) || standard
  })
  return withOneColorRange(named)
}
