/**
 * Writes surveys of one terrain, whose right answers are known from how it is made. It has a spot in
 * each 10 cm square, at least 6 cm from any other. A spot that is seen again is seen either exactly,
 * or a few millimetres off.
 */

import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { LAS_RECORD, lasHeader, mix } from './generate.js'

/** With either of these, each spot is kept once. */
export const VOXEL = 0.1
export const TOLERANCE = 0.03

const SQUARE_MILLIMETRES = 100
const BATCH = 100_000
const POINTS_PER_TILE = 2_500_000
/** How far a tile reaches into the next, as a share of its side. */
const OVERLAP = 0.1
const SCANS = 8

/** `draw` calls `see(column, row, sighting)` for each point. Sighting 0 is a spot's true place. */
function writeFile(path, totals, draw) {
  const file = openSync(path, 'w')
  const words = new Int32Array((BATCH * LAS_RECORD) / 4)
  let count = 0
  const flush = (records) => writeSync(file, words, 0, records * LAS_RECORD)
  writeSync(file, lasHeader(0))
  draw((column, row, sighting) => {
    const noise = mix(mix(column) + row)
    const nudge = noise >>> 31 ? sighting : 0
    const height = Math.round(50 + 20 * Math.sin(column / 300) + 20 * Math.sin(row / 400))
    const at = ((count % BATCH) * LAS_RECORD) / 4
    words[at] = column * SQUARE_MILLIMETRES + 20 + (noise & 31) + nudge
    words[at + 1] = row * SQUARE_MILLIMETRES + 20 + ((noise >>> 5) & 31)
    words[at + 2] = height * SQUARE_MILLIMETRES + 20 + ((noise >>> 10) & 31)
    words[at + 3] = 0b001_001 << 16
    if (sighting === 0) totals.spots++
    if (sighting === 0 || nudge > 0) totals.distinct++
    if (++count % BATCH === 0) flush(BATCH)
  })
  flush(count % BATCH)
  const header = lasHeader(count)
  writeSync(file, header, 0, header.length, 0)
  closeSync(file)
  totals.points += count
}

const noTotals = () => ({ points: 0, distinct: 0, spots: 0 })
const nameOf = (number) => `${String(number).padStart(4, '0')}.las`

/** Square tiles in scan lines, each of which overlaps its neighbours. */
export function writeTiles(folder, points) {
  mkdirSync(folder)
  const across = Math.max(2, Math.round(Math.sqrt(points / POINTS_PER_TILE)))
  const whole = Math.ceil(Math.sqrt(points) / (across + (across - 1) * OVERLAP))
  const reach = Math.ceil(whole * (1 + OVERLAP))
  const totals = noTotals()
  for (let tile = 0; tile < across * across; tile++) {
    const [left, top] = [(tile % across) * whole, Math.floor(tile / across) * whole]
    const [width, height] = [left, top].map((start) => Math.min(reach, across * whole - start))
    writeFile(join(folder, nameOf(tile)), totals, (see) => {
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) see(left + x, top + y, +(x >= whole) + 2 * +(y >= whole))
      }
    })
  }
  return totals
}

/** Scan `number` covers the whole terrain and sees a quarter of its spots. Odd ones fly across. */
function drawScan(see, number, points) {
  const side = Math.ceil(Math.sqrt(points / SCANS))
  const [left, top, sighting] = [number & 1, (number >> 1) & 1, number >> 2]
  const isAcross = (left ^ sighting) === 1
  for (let line = 0; line < side; line++) {
    for (let step = 0; step < side; step++) {
      see(left + 2 * (isAcross ? line : step), top + 2 * (isAcross ? step : line), sighting)
    }
  }
}

/** Scans that all overlap. Every spot is in two of them. */
export function writeScans(folder, points) {
  mkdirSync(folder)
  const totals = noTotals()
  for (let scan = 0; scan < SCANS; scan++) {
    writeFile(join(folder, nameOf(scan)), totals, (see) => drawScan(see, scan, points))
  }
  return totals
}

/** The same scans, one after another in a single file. */
export function writeOneFile(folder, points) {
  mkdirSync(folder)
  const totals = noTotals()
  writeFile(join(folder, nameOf(0)), totals, (see) => {
    for (let scan = 0; scan < SCANS; scan++) drawScan(see, scan, points)
  })
  return totals
}
