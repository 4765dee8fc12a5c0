/**
 * Measures a file other than LAS without parsing it: from its header, or else from a sample of its
 * lines. Only the estimates of memory depend on this.
 */

import { plainName } from '../../../io/attributes.js'
import type { Format } from '../../../io/cloud.js'
import { axesOf, leastSize } from '../../../io/formats/bytes/block.js'
import type { FileBytes } from '../../../io/formats/las/vlr.js'
import { readHeader as readPcdHeader } from '../../../io/formats/pcd/header.js'
import { MAX_RATIO } from '../../../io/formats/pcd/lzf.js'
import { readHeader as readPlyHeader } from '../../../io/formats/ply/header.js'
import { attributesAmong } from '../../../io/operations/plan/file-profile.js'
import { numbersForText } from '../../../io/operations/plan/text-as-numbers.js'
import type { Job } from '../../job/job.js'

export interface Footprint {
  /** Exact for LAS, and otherwise an estimate. A mesh's faces count as points. */
  points: number
  /** Whether a PLY or PCD header declares binary float32 coordinates, which take less memory. */
  isFloat32?: boolean
  decoded?: Decoded
}

/** What decoding a file takes, which its size does not show. */
interface Decoded {
  /** The bytes of a compressed PCD file's records. */
  unpackedBytes?: number
  /** The bytes of all the attributes. A number in text takes 8, however short it is. */
  attributeBytes: number
  /** The numbers that `--by` adds to a key beyond one for each name, for text and for arrays. */
  keyColumns: number
  /** A table decodes all of its columns to find any one of them. */
  isTable?: boolean
}

/** A binary STL file has three points in every 50 bytes. */
const STL_POINT_SIZE = 50 / 3
/** Lines are sampled in this many windows of this size, spread evenly over the file. */
const WINDOWS = 16
const WINDOW_SIZE = 1 << 13

export function footprintOf(
  file: FileBytes,
  opening: Uint8Array,
  job: Job,
  format?: Format,
): Footprint {
  const by = attributesAmong(job.rules.by).map(plainName)
  if (format === 'ply' || format === 'pcd') {
    try {
      return measureHeader(format, opening, file.size, by)
    } catch {
      // The header is very long, in UTF-16, or damaged. The reader will report any fault.
    }
  }
  if (Buffer.from(opening).includes('\0\0\0\0')) return { points: file.size / STL_POINT_SIZE }
  const { rows, points } = sampleRows(file, opening)
  if (format === 'obj' || format === 'stl') return { points }
  return measureTable(rows, points, linesOf(opening), by, job.reading.delimiter)
}

function measureHeader(format: Format, opening: Uint8Array, size: number, by: string[]): Footprint {
  const pcd = format === 'pcd' ? readPcdHeader(opening) : undefined
  const { elements, encoding } = pcd
    ? { elements: [pcd], encoding: pcd.storage }
    : readPlyHeader(opening, () => {})
  const [vertices] = elements.filter(({ properties }) => axesOf(properties)[0])
  const axes = axesOf(vertices.properties)
  const others = vertices.properties.filter((property) => !axes.includes(property))
  // A damaged header may claim any number.
  const most =
    encoding === 'compressed' ? (MAX_RATIO * size) / leastSize(vertices.properties) : size
  const count = Math.min(most, vertices.count)
  const records = elements.reduce((sum, element) => sum + element.count, 0)
  const decoded: Decoded = { attributeBytes: 0, keyColumns: 0 }
  for (const { name, type, items } of others) {
    decoded.attributeBytes += count * items * (encoding === 'ascii' ? 8 : type.size)
    if (by.includes(plainName(name))) decoded.keyColumns += items * (type.isBig ? 2 : 1) - 1
  }
  if (encoding === 'compressed') decoded.unpackedBytes = count * leastSize(vertices.properties)
  const isFloat32 = encoding !== 'ascii' && axes[0]?.type.name === 'float32'
  return { points: Math.min(most, records), isFloat32, decoded }
}

/** Without its zero bytes, UTF-16 is near enough to ASCII for counting. */
const linesOf = (bytes: Uint8Array): string[] =>
  Buffer.from(bytes)
    .toString('latin1')
    .replaceAll('\0', '')
    .split(/\r\n?|\n/)

const isRow = (line: string): boolean => !/^\s*(#|%|\/\/|$)/.test(line)

/** Returns some lines that are neither comments nor blank, and estimates how many there are. */
function sampleRows(file: FileBytes, opening: Uint8Array) {
  if (opening.length === file.size) {
    const rows = linesOf(opening).filter(isRow)
    return { rows, points: rows.length }
  }
  const rows = Array.from({ length: WINDOWS }, (_, window) => {
    const start = Math.floor(((window + 0.5) / WINDOWS) * (file.size - WINDOW_SIZE))
    // A line belongs to the window in which it starts.
    return linesOf(file.read(start, start + WINDOW_SIZE)).slice(1)
  })
    .flat()
    .filter(isRow)
  return { rows, points: (rows.length * file.size) / (WINDOWS * WINDOW_SIZE) }
}

function measureTable(
  rows: string[],
  points: number,
  firstLines: string[],
  by: string[],
  delimiter = [...'\t;|,'].find((sign) => rows[rows.length >> 1]?.includes(sign)),
): Footprint {
  const separator = delimiter === undefined || delimiter === ' ' ? /\s+/ : delimiter
  const cellsOf = (line: string): string[] => line.trim().split(separator)
  const table = rows.map(cellsOf)
  const width = table.reduce((sum, cells) => sum + cells.length, 0) / (table.length || 1)
  let keyColumns = 0
  for (const name of by) {
    const isNamed = (cell: string): boolean => plainName(cell.replace(/["#]/g, '').trim()) === name
    const column = firstLines
      .map(cellsOf)
      .find((cells) => cells.some(isNamed))
      ?.findIndex(isNamed)
    // If no header shows which column has the name, it may be any of them.
    const cells = column === undefined ? table.flat() : table.map((row) => row[column] ?? '')
    const texts = cells.filter((cell) => !/^[-+\d.,eE" ]*$/.test(cell))
    keyColumns += numbersForText(texts.reduce((most, text) => Math.max(most, text.length), 1)) - 1
  }
  const attributeBytes = 8 * Math.max(0, Math.round(width) - 3) * points
  return { points, decoded: { attributeBytes, keyColumns, isTable: true } }
}
