/** Converts an input's point records to the output's layout, one batch at a time. */

import type { Attribute } from '../../cloud.js'
import { isNoData } from '../../no-data.js'
import { copyBytes } from '../bytes/output.js'
import { fixedRecords, type Records } from '../bytes/records.js'
import { setScalar } from '../bytes/scalars.js'
import { allocateBytes, viewOf } from '../bytes/text.js'
import { extraFields } from './extra-bytes.js'
import {
  type Field,
  readField,
  scaledValue,
  standardField,
  standardFields,
  writeField,
} from './fields.js'
import { sameGrid, stepsTo, valueAt } from './grid.js'
import type { Header } from './header.js'
import { type Place, staysInPlace } from './join.js'
import { inSteps } from './names.js'
import type { Plan } from './plan.js'

const COORDINATES_SIZE = 12

/**
 * Converts the records at `rows` of one input, and returns them in the output's layout.
 *
 * The result may be a view of `room`, which must be large enough for that many input records.
 * Callers reuse `room`, because allocating fresh memory costs more than the copying does.
 */
export function convertRecords(
  plan: Plan,
  input: number,
  from: Header,
  records: Records,
  rows: Uint32Array,
  room = allocateBytes(rows.length * from.pointSize, 'the point records'),
): Uint8Array<ArrayBuffer> {
  const { header: to } = plan
  const places = plan.places[input]
  let bytes = gatherRecords(records, rows, room)
  if (from.pointFormat !== to.pointFormat || !staysInPlace(from, places, extraFields(to).length)) {
    bytes = rearrange(fixedRecords(bytes, 0, rows.length, from.pointSize), from, to, places)
  }
  const converted = fixedRecords(bytes, 0, rows.length, to.pointSize)
  convertCoordinates(converted, from, to)
  if (plan.widensColors[input]) widenColors(converted, to)
  return bytes
}

function gatherRecords(
  { view, start, size }: Records,
  rows: Uint32Array,
  room: Uint8Array<ArrayBuffer>,
) {
  const bytes = room.subarray(0, rows.length * size)
  const gathered = viewOf(bytes)
  for (let place = 0; place < rows.length; place++) {
    copyBytes(view, start + rows[place] * size, gathered, place * size, size)
  }
  return bytes
}

/**
 * Moves each field to its place in another layout. A field that the input lacks gets its no-data
 * value, or 0.
 */
function rearrange(records: Records, from: Header, to: Header, places: Place[]) {
  const bytes = allocateBytes(records.count * to.pointSize, 'the point records')
  const output = fixedRecords(bytes, 0, records.count, to.pointSize)
  const move = (start: number, at: number, size: number): void => {
    for (let row = 0; row < records.count; row++) {
      copyBytes(records.view, row * records.size + start, output.view, row * output.size + at, size)
    }
  }

  move(0, 0, COORDINATES_SIZE)
  for (const field of standardFields(from.pointFormat)) {
    const target = standardField(to.pointFormat, field.name)
    if (!target) {
      // Only `scan_angle_rank` has no namesake. The extended formats call it `scan_angle`.
      const scanAngle = standardField(to.pointFormat, 'scan_angle') as Field
      writeField(output, scanAngle, inSteps(readField(records, field)))
    } else if (field.bits) writeField(output, target, readField(records, field))
    else move(field.at, target.at, field.type.size)
  }
  const targets = extraFields(to)
  extraFields(from).forEach((field, number) => {
    const { at, isWidened } = places[number]
    const widened = isWidened && targets.find((target) => target.at === at)
    if (widened) writeField(output, widened, readForWidening(records, field, widened))
    else move(field.at, at, field.type.size * field.items)
  })
  for (const target of targets) {
    if (!places.some(({ at }) => at === target.at)) fillWithNoData(output, target)
  }
  return bytes
}

/** Reads a field as float64, and replaces its no-data value with that of the `widened` field. */
function readForWidening(records: Records, field: Field, widened: Field): Attribute {
  const { array, itemSize } = readField(records, field)
  const values = new Float64Array(array as ArrayLike<number>)
  field.noData?.forEach((stored, item) => {
    const noData = scaledValue(field, stored, item)
    for (let i = item; i < values.length; i += itemSize) {
      if (isNoData(values[i], noData)) values[i] = Number(widened.noData?.[item])
    }
  })
  return { array: values, itemSize }
}

function fillWithNoData({ view, end, size }: Records, { type, at, noData }: Field): void {
  noData?.forEach((stored, item) => {
    for (let to = at + item * type.size; to < end; to += size) setScalar(view, to, type, stored)
  })
}

/** Converts each stored coordinate from the input's scale and offset to the output's. */
function convertCoordinates({ view, end, size }: Records, from: Header, to: Header): void {
  for (let axis = 0; axis < 3; axis++) {
    const [before, now] = [from.grids[axis], to.grids[axis]]
    if (sameGrid(before, now)) continue
    for (let at = 4 * axis; at < end; at += size) {
      view.setInt32(at, stepsTo(valueAt(view.getInt32(at, true), before), now), true)
    }
  }
}

/** Scales 8-bit colours to 16 bits. Copying the low byte to the high byte multiplies by 257. */
function widenColors({ view, end, size }: Records, { pointFormat }: Header): void {
  for (let red = standardField(pointFormat, 'red')?.at ?? end; red < end; red += size) {
    for (let at = red; at < red + 6; at += 2) view.setUint8(at + 1, view.getUint8(at))
  }
}
