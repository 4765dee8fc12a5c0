/** What an operation must know of each file before it compares any points. */

import { outOfRange } from '../../values/checks.js'
import { plainName } from '../attributes.js'
import type { Attribute } from '../cloud.js'
import { quote } from '../errors.js'
import { scalarOf } from '../formats/bytes/scalars.js'
import type { Source } from '../source.js'
import { AXES, axisOf, parseKeep, type Rules } from './rules.js'

/** Plain data, so that it can be made on one thread and used on another. */
export interface Profile {
  count: number
  isTable: boolean
  /** The attributes that `by` names, in its order. None for a file without points. */
  matched: AttributeShape[]
  /** If `keep` names an attribute of 64-bit integers, its first value, rounded. */
  firstWideRank?: number
}

export interface AttributeShape {
  itemSize: number
  /** Whether it holds 64-bit integers, which one float64 cannot tell apart. */
  isWide: boolean
}

export const attributesAmong = (by: Rules['by'] = []): string[] =>
  by.filter((name) => axisOf(name) < 0)

/** Throws a `RangeError` if the rules name an attribute that the source lacks. */
export function profileOf(source: Source, rules: Rules): Profile {
  const { count } = source
  const isTable = source.kind === 'table'
  if (count === 0) return { count, isTable, matched: [] }
  const matched = attributesAmong(rules.by).map((name) => {
    const { array, itemSize } = attributeNamed(source, name, 'by')
    return { itemSize, isWide: scalarOf(array).isBig }
  })
  return { count, isTable, matched, firstWideRank: firstWideRank(source, rules) }
}

function firstWideRank(source: Source, rules: Rules): number | undefined {
  const keep = parseKeep(rules.keep)
  if (!('name' in keep) || axisOf(keep.name) >= 0) return undefined
  const { array, itemSize } = attributeNamed(source, keep.name, 'keep')
  if (itemSize > 1) throw outOfRange('keep', 'an attribute with one value for a point', keep.name)
  return scalarOf(array).isBig ? Number(array[0]) : undefined
}

/** The attribute of that very name, or else the only one that differs in case and word breaks. */
export function attributeNamed(source: Source, name: string, option: 'by' | 'keep'): Attribute {
  const attributes = source.attributes()
  const names = [...attributes.keys()]
  const alike = names.filter((other) => plainName(other) === plainName(name))
  const attribute = attributes.get(alike.length === 1 ? alike[0] : name)
  if (attribute) return attribute
  throw outOfRange(option, `one of ${[...AXES, ...names].map(quote).join(', ')}`, name)
}
