import { errorAtByte } from '../../errors.js'
import { PROGRESS_MASK, present, type ReadJob, type Source } from '../../source.js'
import { checkEnd } from '../bytes/block.js'
import { identity, NumberList } from '../bytes/lists.js'
import { fixedRecords, type Records, spannedRecords, startOf } from '../bytes/records.js'
import { lineEndOf, Scanner } from '../bytes/scanner.js'
import { plainText, viewOf } from '../bytes/text.js'

export interface StlSource extends Source {
  kind: 'stl'
  /** One for each triangle. */
  records: Records
  /** A binary file's first bytes. A text has none. */
  title?: Uint8Array
  lineEnd?: string
}

export const TITLE_SIZE = 80
const RECORDS_AT = TITLE_SIZE + 4
/** A record is a normal, three corners, and two spare bytes that some programs use for a colour. */
const CORNERS_AT = 12
export const SPARE_AT = 48
const RECORD_SIZE = 50

/** Whether the file is as long as its count of triangles says. No text under 4 GiB can be. */
export function hasBinaryStlSize(bytes: Uint8Array): boolean {
  if (bytes.length < RECORDS_AT) return false
  return RECORDS_AT + RECORD_SIZE * viewOf(bytes).getUint32(TITLE_SIZE, true) === bytes.length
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

/** Many binary files start with "solid" too, but their count and numbers are not text. */
function isText(bytes: Uint8Array): boolean {
  const head = String.fromCharCode(...bytes.subarray(0, 1024))
  if (hasBinaryStlSize(bytes)) return false
  if (/^(\xff\xfe|\xfe\xff)?[\s\0]*s\0o\0l\0i\0d/i.test(head)) return true
  return /^(\xef\xbb\xbf)?\s*solid/i.test(head) && !head.includes('\0')
}

function readBinary(bytes: Uint8Array, job: ReadJob) {
  if (bytes.length < RECORDS_AT) throw errorAtByte(bytes.length, 'the file ends inside its header')
  const view = viewOf(bytes)
  const records = fixedRecords(bytes, RECORDS_AT, view.getUint32(TITLE_SIZE, true), RECORD_SIZE)
  checkEnd(bytes, records.end, false, job)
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
  return { positions, records, extras, title: bytes.subarray(0, TITLE_SIZE) }
}

function readText(bytes: Uint8Array, job: ReadJob) {
  const scanner = new Scanner(bytes)
  const positions = new NumberList(Float64Array)
  const spans = new NumberList(Uint32Array)
  const expect = (...keywords: string[]): string => {
    if (!scanner.more()) scanner.skipBlankLines()
    const start = scanner.at
    const keyword = scanner.word().toLowerCase()
    if (keywords.includes(keyword)) return keyword
    scanner.at = start
    throw scanner.expected(keywords.map((word) => `"${word}"`).join(' or '))
  }

  let hasNames = false
  while (scanner.skipBlankLines()) {
    expect('solid')
    hasNames ||= scanner.more()
    scanner.nextLine()
    for (;;) {
      scanner.skipBlankLines()
      const start = scanner.at
      if (expect('facet', 'endsolid') === 'endsolid') break
      if ((spans.length & PROGRESS_MASK) === 0) job.progress(start / bytes.length)
      // Nothing depends on the normal, which exporters spell in odd ways where it is undefined.
      if (expect('normal', 'outer') === 'normal') {
        for (let axis = 0; axis < 3; axis++) scanner.word()
        expect('outer')
      }
      expect('loop')
      for (let corner = 0; corner < 3; corner++) {
        expect('vertex')
        for (let axis = 0; axis < 3; axis++) positions.push(scanner.number())
      }
      expect('endloop')
      expect('endfacet')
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
