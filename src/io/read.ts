import { typedArrayName } from '../core/values/arrays.js'
import {
  checkFunction,
  checkInteger,
  checkOptions,
  outOfRange,
  wrongType,
} from '../core/values/checks.js'
import { checkChoice, checkNames } from './checks.js'
import { type Cloud, formats, type ReadOptions } from './cloud.js'
import { detectFormat, formatOfFile } from './detect.js'
import { allocateBytes, plainText, toAsciiCompatible } from './formats/bytes/text.js'
import { readLas } from './formats/las/read.js'
import { readObj } from './formats/obj/read.js'
import { readPcd } from './formats/pcd/read.js'
import { readPly } from './formats/ply/read.js'
import { readStl } from './formats/stl/read.js'
import { readTable } from './formats/text/read.js'
import { cloudOf } from './origin.js'
import { MAX_COLUMNS, type ReadJob, type Source } from './source.js'

/**
 * Reads a point cloud or a mesh from a file's bytes. Points and faces keep the file's order.
 *
 * The bytes are copied, so you may reuse them at once. Time and memory are linear in the size of
 * the file. The promise rejects with a `FormatError` if the file is truncated or malformed.
 *
 * @example
 * ```ts
 * const cloud = await readCloud(await readFile('scan.ply'), { onWarning: console.warn })
 * const [x, y, z] = cloud.positions // the first point
 * ```
 */
export async function readCloud(
  bytes: Uint8Array | ArrayBuffer,
  options?: ReadOptions,
): Promise<Cloud> {
  const { onWarning: warn = () => {}, name, ...settings } = checkReadOptions(options)
  const isBuffer = Object.prototype.toString.call(bytes) === '[object ArrayBuffer]'
  if (!isBuffer && typedArrayName(bytes) !== 'Uint8Array') {
    throw wrongType('bytes', 'a Uint8Array or an ArrayBuffer', bytes)
  }
  const copy = allocateBytes(bytes.byteLength, 'the file')
  copy.set(ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes))
  if (name !== undefined) settings.format ??= formatOfFile(copy, name)
  const source = await readSource(copy, { ...settings, warn, progress: () => {} })
  return cloudOf(Object.assign(source, { name }))
}

/** Reads a file into a source. The source keeps `bytes`, so they must not change afterwards. */
export async function readSource(bytes: Uint8Array, job: ReadJob): Promise<Source> {
  switch (job.format ?? detectFormat(bytes)) {
    case 'las':
    case 'laz':
      return readLas(bytes, job)
    case 'stl':
      return readStl(bytes, job)
    case 'ply':
      return readPly(decodeIfUtf16(bytes), job)
    case 'pcd':
      return readPcd(decodeIfUtf16(bytes), job)
    case 'obj':
      return readObj(plainText(bytes).bytes, job)
    default:
      return readTable(bytes, job)
  }
}

/**
 * Converts a PLY or PCD file from UTF-16 if its first character shows that encoding. The rest of
 * the file is not examined, because a binary body can look like UTF-16.
 */
function decodeIfUtf16(bytes: Uint8Array): Uint8Array {
  const isPlain = bytes.subarray(0, 2).every((byte) => byte > 0 && byte < 128)
  return isPlain ? bytes : toAsciiCompatible(bytes).bytes
}

export const TABLE_OPTIONS = ['columns', 'names', 'delimiter', 'decimal'] as const

export function checkReadOptions(options?: ReadOptions): ReadOptions {
  const known = ['format', 'name', ...TABLE_OPTIONS, 'lasCoordinates', 'lazWasmUrl'] as const
  const checked = checkOptions(options, [...known, 'onWarning'])
  const { format, name, columns, names, delimiter, decimal, lazWasmUrl, onWarning } = checked
  checkChoice('format', format, formats)
  if (name !== undefined && typeof name !== 'string') throw wrongType('name', 'a string', name)
  checkChoice('decimal', decimal, ['.', ','])
  checkChoice('lasCoordinates', checked.lasCoordinates, ['decimal', 'product'])
  if (onWarning !== undefined) checkFunction('onWarning', onWarning)
  if (columns !== undefined) checkColumns(columns)
  if (names !== undefined) checkNames('names', names, 'two or more names', 2)
  if (delimiter !== undefined && !isDelimiter(delimiter)) {
    const error = typeof delimiter === 'string' ? outOfRange : wrongType
    throw error('delimiter', 'a space, a tab or a sign that is no part of a number', delimiter)
  }
  if (lazWasmUrl !== undefined && typeof lazWasmUrl !== 'string' && !(lazWasmUrl instanceof URL)) {
    throw wrongType('lazWasmUrl', 'a string or a URL', lazWasmUrl)
  }
  return checked
}

function isDelimiter(value: unknown): boolean {
  return typeof value === 'string' && /^[\t -~]$/.test(value) && !/[a-z\d"+.-]/i.test(value)
}

function checkColumns(columns: unknown): void {
  const expected = 'two or three different names or numbers'
  if (!Array.isArray(columns)) throw wrongType('columns', expected, columns)
  if (columns.length < 2 || columns.length > 3 || new Set(columns).size < columns.length) {
    throw outOfRange('columns', expected, columns)
  }
  for (const [axis, column] of columns.entries()) {
    if (typeof column !== 'string') checkInteger(`columns[${axis}]`, column, 1, MAX_COLUMNS)
  }
}
