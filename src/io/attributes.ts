/** Translates the names of colours, normals and texture coordinates from one format to another. */

import {
  asByteColors,
  COLOR,
  fullBrightness,
  inferColorRange,
  narrowWholeColors,
  packedColorOf,
  scaleColor,
  unpackColor,
  withOneAlphaRange,
  withOneFloatRange,
} from './colors.js'
import { scalarOf } from './formats/bytes/scalars.js'
import { type Attributes, arraysNamed, type Source, uniqueNamer } from './source.js'

export const NORMAL = ['nx', 'ny', 'nz']
export const TEXTURE = ['s', 't']

/**
 * Each row has the standard names, then other spellings in the form that `plainName` returns. A
 * spelling is recognised only if all of its names are present.
 */
const SPELLINGS: [standard: string[], ...others: string[][]][] = [
  [COLOR, ['diffusered', 'diffusegreen', 'diffuseblue'], ['r', 'g', 'b']],
  [NORMAL, ['normalx', 'normaly', 'normalz']],
  [TEXTURE, ['textureu', 'texturev'], ['textures', 'texturet']],
]

/** Maps a three.js attribute, by its name and item size, to the standard names of its items. */
const ITEM_NAMES = new Map([
  ['color 3', COLOR],
  ['color 4', [...COLOR, 'alpha']],
  ['normal 3', NORMAL],
  ['uv 2', TEXTURE],
])

/** Removes case, spaces and underscores from a name, so that `GpsTime` equals `gps_time`. */
export const plainName = (name: string): string => name.toLowerCase().replace(/[\s_]/g, '')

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
    const { array, itemSize } = attribute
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
      })
    }
  }
  return split
}

/** Gives colours, normals and texture coordinates their standard names, one attribute per item. */
export function standardNames(attributes: Attributes): Attributes {
  let result = unpackColor(splitItems(attributes, true))
  for (const spellings of SPELLINGS) {
    const names = new Map([...result.keys()].map((name) => [plainName(name), name]))
    const found = spellings.find((spelling) => spelling.every((name) => names.has(name)))
    const from = found?.map((name) => names.get(name) as string)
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
 * Prepares a draft's attributes for another format. They get standard names, and colours get the
 * type that shows their range.
 */
export function standardAttributes(draft: Described): Attributes {
  const named = standardNames(declaredAttributes(draft))
  return draft.sources.some((source) => source.hasByteColors?.()) ? asByteColors(named) : named
}

/**
 * Prepares a draft's attributes for `colors: 'as-read'`: standard names, but no colour is rescaled.
 */
export function attributesAsRead(draft: Described): Attributes {
  const declared = declaredAttributes(draft)
  const named = standardNames(declared)
  const alpha = splitItems(declared, true).get('alpha')
  return alpha && named.has('alpha') ? named.set('alpha', alpha) : named
}

/** Returns each file's attributes, converted to common names and to one range of colour. */
export function standardize(sources: Source[]): Attributes[] {
  const files = sources.map((source) => source.attributes())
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
  const typed = named.map((attributes, file) =>
    sources[file].hasByteColors?.() ? asByteColors(attributes) : attributes,
  )
  const reds = typed.flatMap((attributes) => arraysNamed(attributes, COLOR)?.slice(0, 1) ?? [])
  const ranges = new Set(reds.map(fullBrightness))
  const scaled =
    ranges.size <= 1
      ? named
      : typed.map((attributes) => scaleColor(attributes, ranges.has(1) ? 1 : 65_535))
  return withOneAlphaRange(withOneFloatRange(scaled))
}

/**
 * Whether some files write colours as fractions and others as whole numbers up to 255 or more. If
 * so, their records cannot be copied into one file, even if they have the same layout.
 */
export function mixColorRanges(sources: Source[]): boolean {
  if (sources.length < 2) return false
  const spellings = sources.map((source) => {
    const spelling = inferColorRange(source.attributes())
    // In a table, a dark tile may have only zeros and ones. In OBJ, 1 is full brightness by custom.
    return spelling === 'ones' && source.kind === 'obj' ? 'fractions' : spelling
  })
  return spellings.includes('fractions') && spellings.includes('whole')
}
