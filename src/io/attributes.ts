/** Colours, normals and texture coordinates, which every format names and stores in its own way. */

import {
  asByteColors,
  COLOR,
  colorSpelling,
  fullBrightness,
  packedColorOf,
  scaleColor,
  typeColor,
  unpackColor,
  withOneAlphaRange,
  withOneFloatRange,
} from './colors.js'
import { scalarOf } from './formats/bytes/scalars.js'
import { type Attributes, arraysNamed, type Source, uniqueNamer } from './source.js'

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

/** Renames in place in the order. A new name that is taken gets a number. */
export function rename(attributes: Attributes, from: string[], to: string[]): Attributes {
  const unique = uniqueNamer()
  return new Map([...attributes].map(([name, a]) => [unique(to[from.indexOf(name)] ?? name), a]))
}

/** One attribute for each item, for formats whose columns hold single values. */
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

type Described = { sources: Source[]; attributes(): Attributes }

/** The attributes of a draft, with a mark on those that their files declare float32. */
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

/** The attributes of a draft for another format: under standard names, in types that tell all. */
export function standardAttributes(draft: Described): Attributes {
  const named = standardNames(declaredAttributes(draft))
  return draft.sources.some((source) => source.hasByteColors?.()) ? asByteColors(named) : named
}

/** The attributes of a draft under standard names, for `colors: 'as-read'`: no colour is rescaled. */
export function attributesAsRead(draft: Described): Attributes {
  const declared = declaredAttributes(draft)
  const named = standardNames(declared)
  const alpha = splitItems(declared, true).get('alpha')
  return alpha && named.has('alpha') ? named.set('alpha', alpha) : named
}

/** Brings the attributes of several files to common names and one range of colour. */
export function standardize(sources: Source[]): Attributes[] {
  const files = sources.map((source) => source.attributes())
  const namesOf = (attributes: Attributes): string => [...attributes.keys()].sort().join()
  // Signed and unsigned packed colours have no common type that keeps their bits.
  const packedTypeOf = (attributes: Attributes) => packedColorOf(attributes)?.array.constructor
  const isAlike = [namesOf, packedTypeOf].every((of) => new Set(files.map<unknown>(of)).size === 1)
  const host = sources.find((source) => source.adopt)
  const named = files.map((attributes, file) => {
    if (isAlike) return typeColor(attributes)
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
 * Whether some files spell colours as fractions and others as numbers up to 255 or more. Their
 * records cannot then be copied into one file, even if they have the same layout.
 */
export function mixColorRanges(sources: Source[]): boolean {
  if (sources.length < 2) return false
  const spellings = sources.map((source) => {
    const spelling = colorSpelling(source.attributes())
    // In a table, a dark tile may have only zeros and ones. In OBJ, 1 is full brightness by custom.
    return spelling === 'ones' && source.kind === 'obj' ? 'fractions' : spelling
  })
  return spellings.includes('fractions') && spellings.includes('whole')
}
