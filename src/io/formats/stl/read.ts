import { counted, errorAtByte } from '../../errors.js'
import { PROGRESS_MASK, present, type ReadJob, type Source } from '../../source.js'
import { checkEnd } from '../bytes/block.js'
import { identity, NumberList } from '../bytes/lists.js'
import { fixedRecords, type Records, spannedRecords, startOf } from '../bytes/records.js'
import { LOWER_CASE_BIT, lineEndOf, Scanner } from '../bytes/scanner.js'
import { plainText, viewOf } from '../bytes/text.js'

export interface StlSource extends Source {
  kind: 'stl'
  /** One record for each triangle. */
  records: Records
  /** The 80-byte title of a binary file. It is absent for a text file. */
  title?: Uint8Array
  lineEnd?: string
}

export const TITLE_SIZE = 80
const RECORDS_AT = TITLE_SIZE + 4
/** A record is a normal, three corners, and two spare bytes that some programs use for a colour. */
const CORNERS_AT = 12
export const SPARE_AT = 48
const RECORD_SIZE = 50

/**
 * Whether the file's length matches its binary triangle count. No text file under 4 GiB can match.
 */
export function hasBinaryStlSize(bytes: Uint8Array): boolean {
  if (bytes.length < RECORDS_AT) return false
  return RECORDS_AT + RECORD_SIZE * viewOf(bytes).getUint32(TITLE_SIZE, true) === bytes.length
}

/** A writer that could not seek back to fill in the count leaves one of these values there. */
const UNSET_COUNTS = [0, 2 ** 32 - 1]

/** Whether the file consists of whole binary records, but its count was never filled in. */
export function hasUnsetStlCount(bytes: Uint8Array): boolean {
  if (bytes.length <= RECORDS_AT || (bytes.length - RECORDS_AT) % RECORD_SIZE !== 0) return false
  return UNSET_COUNTS.includes(viewOf(bytes).getUint32(TITLE_SIZE, true))
}

/** Returns the header's count, or the real count if the header's is unset or too low. */
function countRecords(bytes: Uint8Array, job: ReadJob): number {
  const stated = viewOf(bytes).getUint32(TITLE_SIZE, true)
  const room = (bytes.length - RECORDS_AT) / RECORD_SIZE
  const held = Math.floor(room)
  const isShort = stated < held && (stated === 0 || held === room)
  const isPadding = () =>
    bytes.subarray(RECORDS_AT + RECORD_SIZE * stated).every((byte) => byte === 0)
  if (isShort ? isPadding() : !hasUnsetStlCount(bytes)) return stated
  job.warn(
    `the header counts ${counted(stated, 'triangle')}, but the file holds ${held}: read them all`,
  )
  return held
}

export function readStl(bytes: Uint8Array, job: ReadJob): StlSource {
  const read = isText(bytes) ? readText(plainText(bytes).bytes, job) : readBinary(bytes, job)
  const triangles = read.records.count
  const offsets = identity(triangles + 1).map((face) => 3 * face)
  return {
    kind: 'stl',
    format: 'stl',
    count: 3 * triangles,
    faces: { indices: identity(3 * triangles), offsets },
    isText: read.positions instanceof Float64Array,
    isFloat32: read.positions instanceof Float32Array,
    attributes: () => new Map(),
    attributeNames: () => [],
    ...read,
  }
}

/** Whether the file is text. Many binary files also start with "solid", so that is not enough. */
function isText(bytes: Uint8Array): boolean {
  const head = String.fromCharCode(...bytes.subarray(0, 1024))
  if (hasBinaryStlSize(bytes) || hasUnsetStlCount(bytes)) return false
  if (/^(\xff\xfe|\xfe\xff)?[\s\0]*s\0o\0l\0i\0d/i.test(head)) return true
  return /^(\xef\xbb\xbf)?\s*solid/i.test(head) && !head.includes('\0')
}

function readBinary(bytes: Uint8Array, job: ReadJob) {
  if (bytes.length < RECORDS_AT) throw errorAtByte(bytes.length, 'the file ends inside its header')
  const view = viewOf(bytes)
  const records = fixedRecords(bytes, RECORDS_AT, countRecords(bytes, job), RECORD_SIZE)
  const hasUnreadRecords = checkEnd(bytes, records.end, RECORD_SIZE, job)
  const positions = new Float32Array(9 * records.count)
  let spareBits = 0
  for (let face = 0; face < records.count; face++) {
    const at = startOf(records, face)
    for (let i = 0; i < 9; i++) {
      positions[9 * face + i] = view.getFloat32(at + CORNERS_AT + 4 * i, true)
    }
    spareBits |= view.getUint16(at + SPARE_AT)
  }
  const extras = present({ 'facet normals': records.count, 'facet colours': spareBits })
  return { positions, records, extras, hasUnreadRecords, title: bytes.subarray(0, TITLE_SIZE) }
}

/**
 * Scans keywords in any case and spacing, because exporters write `end loop` and `outerloop` too.
 */
class Keywords extends Scanner {
  /** Moves past the keyword that comes next, which must be one of these. */
  expect(...keywords: string[]): string {
    if (!this.more()) this.skipBlankLines()
    const keyword = keywords.find((candidate) => this.#skip(candidate))
    if (keyword) return keyword
    throw this.expected(keywords.map((word) => `"${word}"`).join(' or '))
  }

  #skip(keyword: string): boolean {
    const start = this.at
    for (let i = 0; i < keyword.length; i++, this.at++) {
      if (i === 0 || (i === 3 && keyword.startsWith('end'))) this.more()
      if ((this.bytes[this.at] | LOWER_CASE_BIT) === keyword.charCodeAt(i)) continue
      this.at = start
      return false
    }
    return true
  }
}

function readText(bytes: Uint8Array, job: ReadJob) {
  const scanner = new Keywords(bytes)
  const positions = new NumberList(Float64Array)
  const spans = new NumberList(Uint32Array)
  let hasNames = false
  while (scanner.skipBlankLines()) {
    scanner.expect('solid')
    hasNames ||= scanner.more()
    scanner.nextLine()
    for (;;) {
      scanner.skipBlankLines()
      const start = scanner.at
      if (scanner.expect('facet', 'endsolid') === 'endsolid') break
      if ((spans.length & PROGRESS_MASK) === 0) job.progress(start / bytes.length)
      // The normal is skipped. We do not need it, and exporters write undefined ones in many odd
      // ways.
      if (scanner.expect('normal', 'outer') === 'normal') {
        for (let axis = 0; axis < 3; axis++) scanner.word()
        scanner.expect('outer')
      }
      scanner.expect('loop')
      for (let corner = 0; corner < 3; corner++) {
        scanner.expect('vertex')
        for (let axis = 0; axis < 3; axis++) positions.push(scanner.number())
      }
      scanner.expect('endloop')
      scanner.expect('endfacet')
      if (!scanner.more()) scanner.nextLine()
      spans.push(start)
      spans.push(scanner.at)
    }
    scanner.nextLine()
  }
  return {
    positions: positions.toArray(),
    records: spannedRecords(bytes, spans.toArray(), 0, bytes.length),
    extras: present({ 'facet normals': spans.length, 'names of solids': hasNames }),
    lineEnd: lineEndOf(bytes),
  }
}
