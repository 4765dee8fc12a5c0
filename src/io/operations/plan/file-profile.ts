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

/** A summary of one file. It is plain data, so that it can be sent between threads. */
export interface Profile
  extends Pick<Source, 'count' | 'crs' | 'inDegrees' | 'guessedColumns' | 'hasUnreadRecords'> {
  /** The file's name, for messages. */
  name: string
  isTable: boolean
  /** Whether the positions are binary float32. */
  isFloat32: boolean
  /** Whether the positions are binary float32, or text that float32 holds to the digits written. */
  readonly fitsFloat32: boolean
  readonly rounding?: Rounding
  /** The x, y and z grids of each LAS file that the points came from. */
  grids: Grid[][]
  isOnLasGrid: boolean
  /** The attributes that `by` names, in that order. Empty for a file without points. */
  matched: AttributeShape[]
  /**
   * If `keep` names an attribute of 64-bit integers, its first value other than no-data, rounded to
   * float64. NaN if there is no such value.
   */
  firstWideRank?: number
}

export interface AttributeShape {
  itemSize: number
  /** Whether it holds 64-bit integers, which need two float64 numbers each in a key. */
  isWide: boolean
  /** Whether it is a text column of a table. `itemSize` then depends on the longest cell. */
  isText: boolean
}

type Column = Attribute & { isText?: boolean }

export const attributesAmong = (by: Rules['by'] = []): string[] =>
  by.filter((name) => axisOf(name) < 0)

/** Summarises a file. Throws a `RangeError` if the rules name an attribute that it lacks. */
export function profileOf(name: string, source: Source, rules: Rules): Profile {
  const { count, positions, crs, inDegrees, isText = false } = source
  const isFloat32 = positions instanceof Float32Array
  const known = {
    name,
    count,
    crs,
    inDegrees,
    guessedColumns: source.guessedColumns,
    hasUnreadRecords: source.hasUnreadRecords,
    isTable: source.kind === 'table',
    isFloat32,
    grids: gridsOf(source),
    isOnLasGrid: isOnLasGrid(source),
  }
  if (count === 0) return { ...known, fitsFloat32: true, matched: [] }
  const rounding = once(() => roundingOf(source))
  return {
    ...known,
    // These two need a pass over the points and are seldom used, so they are computed on demand.
    // Copying the profile computes both.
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

/**
 * Caches decoded attributes, since each takes a pass over the file and is needed more than once.
 */
const decoded = new WeakMap<Source, Map<string, Column>>()

/**
 * Finds an attribute or a text column by name. Case, spaces and underscores are ignored, unless
 * several names would then match.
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
