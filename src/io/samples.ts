/**
 * A writer chooses the type of each column, and the range of the colours, by looking at every value.
 * This module finds a few sample points that lead a writer to the same choices as all the points
 * would. A large file can then be encoded in batches, each of which includes the samples.
 */

import type { TypedArray } from '../core/values/arrays.js'
import { spellsByte } from './colors.js'
import { spellsFloat32 } from './formats/bytes/decimal.js'
import { holds, lanesOf, scalarOf, scalars, type Value } from './formats/bytes/scalars.js'
import { isNoData } from './no-data.js'
import type { Source } from './source.js'

/**
 * A question that a writer asks of all the values in a column, so that one counterexample settles
 * it. A writer that asks a new question must add it here.
 */
type Test = (value: Value) => boolean

const fitsFloat32: Test = (value) => holds(scalars.float32, value)

/** Whether a 16-bit colour is a widened byte. In a union, either way of widening will do. */
const COLOR_TESTS: Test[] = [
  (value) => Number(value) % 256 === 0,
  (value) => Number(value) % 257 === 0,
  (value) => Number(value) % 256 === 0 || Number(value) % 257 === 0,
]

const WIDE_TYPE_TESTS: Test[] = [
  fitsFloat32,
  (value) => holds(scalars.float64, value),
  (value) => Number.isInteger(Number(value)),
  (value) => !Number.isNaN(value),
  (value) => spellsFloat32(Number(value)),
  (value) => spellsByte(Number(value)),
]

/**
 * Picks the samples among `rows`, and returns them in ascending order. `noData` lists the no-data
 * values of all the files in the output.
 */
export function sampleRows(source: Source, rows: Uint32Array, noData: Value[]): Uint32Array {
  const samples = new Set<number>()
  const noDataTests = noData.map((declared) => (value: Value) => !isNoData(value, declared))
  const sampleColumn = (array: TypedArray, itemSize: number, tests: Test[]): void => {
    for (const { lane } of lanesOf(array, itemSize)) {
      const valueAt = (row: number): Value => array[row * itemSize + lane]
      const { least, greatest, isConstant } = extremesOf(rows, valueAt)
      samples.add(least).add(greatest)
      for (const test of isConstant ? [] : tests) {
        samples.add(rows.find((row) => !test(valueAt(row))) ?? least)
      }
    }
  }
  if (rows.length === 0) return rows
  sampleColumn(source.positions, 3, [fitsFloat32])
  for (const { array, itemSize } of source.attributes().values()) {
    const wideTests = scalarOf(array).size > 2 ? WIDE_TYPE_TESTS : []
    sampleColumn(array, itemSize, [...COLOR_TESTS, ...wideTests, ...noDataTests])
  }
  return Uint32Array.from(samples).sort()
}

/** The rows of the least and the greatest value. NaN counts only where there is nothing else. */
function extremesOf(rows: Uint32Array, valueAt: (row: number) => Value) {
  let [least, greatest] = [rows[0], rows[0]]
  let [low, high]: Value[] = [Infinity, -Infinity]
  let hasNaN = false
  for (let i = 0; i < rows.length; i++) {
    const value = valueAt(rows[i])
    if (value < low) [least, low] = [rows[i], value]
    if (value > high) [greatest, high] = [rows[i], value]
    if (Number.isNaN(value)) hasNaN = true
  }
  return { least, greatest, isConstant: low === high && !hasNaN }
}
