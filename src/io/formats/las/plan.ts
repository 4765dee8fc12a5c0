/**
 * Plans everything in a LAS output except its point records. It needs only each input's header and
 * a summary of the points kept from it, so the points never have to be in memory all at once.
 */

import type { WriteJob } from '../../draft.js'
import { describeFill, leftOut, onlySomeHave } from '../../errors.js'
import { axisOnGrids, chooseGrids, type Rounding, snap } from './choose-grids.js'
import { extraFields, type Range, statesRange, withRanges } from './extra-bytes.js'
import { type Field, noDataOf, standardField } from './fields.js'
import { allRecords, type Header, withoutRecords } from './header.js'
import { encodeHead } from './header-writer.js'
import { type Joined, joinHeaders, type Place } from './join.js'
import { mergeRanges, mergeSummaries, rangeOf, type Summary } from './summary.js'
import { bytesOf, isVlr, type Span, type Vlr } from './vlr.js'

export interface LasInput {
  header: Header
  summary: Summary
}

/** A plan is plain data. The output is `head`, then the converted records, then `tail`. */
export interface Plan extends Omit<Joined, 'lost'> {
  head: Uint8Array
  /** The parts after the points. A span refers to bytes of the base input's file. */
  tail: (Uint8Array | Span)[]
  /**
   * For each input, whether its 8-bit colours must be scaled up to match another input's 16 bits.
   */
  widensColors: boolean[]
  /** Set if points move, in which case some may merge. The caller must then call `reportMerges`. */
  rounding?: Rounding
}

/** The standard fields that only some point formats have, and that have no natural default. */
const OPTIONAL_FIELDS = ['gps_time', 'red', 'green', 'blue', 'nir']

export function planLas(
  inputs: LasInput[],
  { scale, warn }: Pick<WriteJob, 'scale' | 'warn'>,
): Plan {
  const headers = inputs.map(({ header }) => header)
  const { lost, ...joined } = joinHeaders(
    headers,
    warn,
    inputs.map(({ summary }) => summary),
  )
  const contributes = ({ summary }: LasInput): boolean => summary.count > 0
  const contributors = inputs.some(contributes) ? inputs.filter(contributes) : inputs.slice(0, 1)
  const total = inputs
    .map(({ summary }): Summary => ({ ...summary, extras: [] }))
    .reduce(mergeSummaries)
  const axes = total.bounds.map((range, axis) => {
    const grids = contributors.map(({ header }) => header.grids[axis])
    return axisOnGrids(grids, range ?? [grids[0].offset, grids[0].offset])
  })
  const { grids, rounding } = chooseGrids(axes, scale)
  const bounds = total.bounds.map(
    (range, axis) => range && rangeOf(snap(range[0], grids[axis]), snap(range[1], grids[axis])),
  )

  const extras = extraFields(joined.header)
  const ranges = new Map(
    extras.filter(statesRange).map((field) => [field.name, rangesOf(field, inputs, joined.places)]),
  )
  const isStale = staleRecordTest(inputs, total.count)
  if (allRecords(joined.header).some(isStale)) lost.push("LAStools' records of the original tile")
  const header = withRanges({ ...withoutRecords(joined.header, isStale), grids }, ranges)

  const fills = partialFields(header, inputs, joined.places)
  for (const message of onlySomeHave(fills, inputs.length)) warn(message)
  const has16BitColors = contributors.some(({ summary }) => summary.colorDepth === 16)
  const widensColors = inputs.map(
    (input) => has16BitColors && contributes(input) && input.summary.colorDepth === 8,
  )
  if (widensColors.includes(true))
    warn('scaled 8-bit colours to the 16 bits that other points have')
  if (lost.length > 0) warn(leftOut('las', lost))

  return {
    ...joined,
    header,
    head: encodeHead(header, { ...total, bounds }),
    tail: header.tail.map((part) => (isVlr(part) ? bytesOf(part) : part)),
    widensColors,
    rounding,
  }
}

/**
 * The ids of the records in which LAStools states a tile's bounds, and its counts before buffering.
 */
const LASTOOLS = { tileBounds: 10, originalCounts: 20 }

/**
 * Returns a test for records that no longer describe the points. LAStools uses them when it removes
 * a tile's buffer, so stale ones would make it drop points or write a wrong count.
 */
function staleRecordTest(inputs: LasInput[], count: number): (record: Vlr) => boolean {
  const isUnion = inputs.length > 1
  const hasChanged = isUnion || count !== inputs[0].header.count
  return ({ user, id }) =>
    user === 'LAStools' &&
    ((id === LASTOOLS.tileBounds && isUnion) || (id === LASTOOLS.originalCounts && hasChanged))
}

/** The range of each item of an extra field. */
function rangesOf(field: Field, inputs: LasInput[], places: Place[][]): (Range | undefined)[] {
  let ranges: (Range | undefined)[] = new Array(field.items).fill(undefined)
  for (const [input, { summary }] of inputs.entries()) {
    if (summary.count === 0) continue
    const own = summary.extras[places[input].findIndex(({ at }) => at === field.at)]
    // The points of a file without the field get its no-data value, or else 0.
    const filled: Range | undefined = field.noData ? undefined : [0, 0]
    ranges = ranges.map((range, item) => mergeRanges(range, own ? own[item] : filled))
  }
  return ranges
}

/** The fields that some inputs lack, each with a description of the value that their points get. */
function partialFields(header: Header, inputs: LasInput[], places: Place[][]): Map<string, string> {
  const someLack = (has: (input: number) => unknown): boolean =>
    inputs.some(({ summary }, input) => summary.count > 0 && !has(input))
  const standard = OPTIONAL_FIELDS.filter(
    (name) =>
      standardField(header.pointFormat, name) &&
      someLack((input) => standardField(inputs[input].header.pointFormat, name)),
  )
  const extra = extraFields(header).filter((field) =>
    someLack((input) => places[input].some(({ at }) => at === field.at)),
  )
  return new Map([
    ...standard.map((name) => [name, '0'] as const),
    ...extra.map((field) => [field.name, describeFill(noDataOf(field))] as const),
  ])
}
