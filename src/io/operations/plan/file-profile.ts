/** What an operation must know of each file before it compares any points. */

import { outOfRange } from '../../../core/values/checks.js'
import { plainName } from '../../attributes.js'
import type { Attribute } from '../../cloud.js'
import { once } from '../../draft.js'
import { quote } from '../../errors.js'
import { spellsSingles } from '../../formats/bytes/precision.js'
import { scalarOf } from '../../formats/bytes/scalars.js'
import type { Grid } from '../../formats/las/grid.js'
import { isNoData } from '../../no-data.js'
import type { Source } from '../../source.js'
import { gridsOf, isOnLasGrid } from '../match/las-grids.js'
import { AXES, axisOf, parseKeep, type Rules } from './options.js'
import { type Rounding, roundingOf } from './rounding.js'
import { packTexts } from './text-as-numbers.js'

/** Plain data, so that it can be made on one thread and used on another. */
export interface Profile extends Pick<Source, 'count' | 'crs' | 'inDegrees'> {
  /** For messages. */
  name: string
  isTable: boolean
  /** Whether the positions are binary float32. */
  isFloat32: boolean
  /** Whether they are that, or text that float32 holds to the digits written. */
  readonly fitsFloat32: boolean
  readonly rounding?: Rounding
  /** The x, y and z grids of each LAS file that the points came from. */
  grids: Grid[][]
  isOnLasGrid: boolean
  /** The attributes that `by` names, in its order. None for a file without points. */
  matched: AttributeShape[]
  /** If `keep` names an attribute of 64-bit integers, its first measurement, rounded, or else NaN. */
  firstWideRank?: number
}

export interface AttributeShape {
  itemSize: number
  /** Whether it holds 64-bit integers, which one float64 cannot tell apart. */
  isWide: boolean
  /** Whether it is a table's text, whose `itemSize` is that of its longest cell. */
  isText: boolean
}

type Column = Attribute & { isText?: boolean }

export const attributesAmong = (by: Rules['by'] = []): string[] =>
  by.filter((name) => axisOf(name) < 0)

/** Throws a `RangeError` if the rules name an attribute that the source lacks. */
export function profileOf(name: string, source: Source, rules: Rules): Profile {
  const { count, positions, crs, inDegrees, isText = false } = source
  const isFloat32 = positions instanceof Float32Array
  const known = {
    name,
    count,
    crs,
    inDegrees,
    isTable: source.kind === 'table',
    isFloat32,
    grids: gridsOf(source),
    isOnLasGrid: isOnLasGrid(source),
  }
  if (count === 0) return { ...known, fitsFloat32: true, matched: [] }
  const rounding = once(() => roundingOf(source))
  return {
    ...known,
    // These two take a pass over the points, and are seldom asked for. A copy has their values.
    get fitsFloat32() {
      return isFloat32 || (isText && spellsSingles({ array: positions, lane: 0, stride: 1 }))
    },
    get rounding() {
      return rounding()
    },
    matched: attributesAmong(rules.by).map((attribute) => {
      const { array, itemSize, isText = false } = attributeNamed(source, attribute, 'by')
      return { itemSize, isWide: scalarOf(array).isBig, isText }
    }),
    firstWideRank: firstWideRank(source, rules),
  }
}

function firstWideRank(source: Source, rules: Rules): number | undefined {
  const keep = parseKeep(rules.keep)
  if (!('name' in keep) || axisOf(keep.name) >= 0) return undefined
  const { array, itemSize, isText, noData } = attributeNamed(source, keep.name, 'keep')
  if (isText) throw outOfRange('keep', 'a column of numbers, not of text', keep.name)
  if (itemSize > 1) throw outOfRange('keep', 'an attribute with one value for a point', keep.name)
  if (!scalarOf(array).isBig) return undefined
  return Number(array.find((value) => !isNoData(value, noData)) ?? Number.NaN)
}

/** Decoding takes a pass over the file, and an attribute is asked for more than once. */
const decoded = new WeakMap<Source, Map<string, Column>>()

/**
 * The attribute or the column of text of that very name, or else the only one that differs in case
 * and word breaks.
 */
export function attributeNamed(source: Source, name: string, option: 'by' | 'keep'): Column {
  const known = decoded.get(source) ?? new Map<string, Column>()
  const attribute = known.get(name) ?? decode(source, name, option)
  decoded.set(source, known.set(name, attribute))
  return attribute
}

function decode(source: Source, wanted: string, option: 'by' | 'keep'): Column {
  const all = source.attribute ? undefined : source.attributes()
  const labels = source.labels?.()
  const numbers = all ? [...all.keys()] : source.attributeNames()
  const names = [...numbers, ...(labels?.keys() ?? [])]
  const alike = names.filter((name) => plainName(name) === plainName(wanted))
  const name = alike.length === 1 ? alike[0] : wanted
  const attribute = all ? all.get(name) : source.attribute?.(name)
  if (attribute) return attribute
  const textOf = labels?.get(name)
  if (textOf) return { ...packTexts(name, textOf, source.count), isText: true }
  const choices = [...AXES, ...(option === 'by' ? names : numbers)]
  throw outOfRange(option, `one of ${choices.map(quote).join(', ')}`, wanted)
}
