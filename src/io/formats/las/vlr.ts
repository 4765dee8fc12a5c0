/**
 * Variable length records (VLRs). Plain ones come before the points, and extended ones after them.
 */

import { counted, errorAtByte, type Warn } from '../../errors.js'
import { decodeText, encodeText, joinBytes, viewOf } from '../bytes/text.js'

/**
 * Random access to a file that need not be in memory. Callers keep what `read` returns, so those
 * bytes must not be reused.
 */
export interface FileBytes {
  size: number
  read(start: number, end: number): Uint8Array
}

export function inMemory(bytes: Uint8Array): FileBytes {
  return { size: bytes.length, read: (start, end) => bytes.subarray(start, end) }
}

/** A part of a file that is copied without being read. */
export interface Span {
  start: number
  end: number
}

export interface Vlr {
  user: string
  id: number
  /** The record's offset in the file that it was read from. */
  start: number
  head: Uint8Array
  /**
   * The record's data. Waveforms can be gigabytes, so their payload is empty and a span follows.
   */
  payload: Uint8Array
}

/** Byte offsets in a record's head. */
const AT = { user: 2, id: 18, size: 20 }
const PLAIN_HEAD = 54
const EXTENDED_HEAD = 60
export const MAX_PAYLOAD = 65_535

export const isVlr = (part: Vlr | Span): part is Vlr => 'head' in part
export const isExtraBytes = ({ user, id }: Vlr): boolean => user === 'LASF_Spec' && id === 4
const isWaveforms = ({ user, id }: Vlr): boolean => user === 'LASF_Spec' && id === 65_535

export const uint64At = (view: DataView, at: number): number => Number(view.getBigUint64(at, true))

export function textAt(bytes: Uint8Array, start: number, size: number): string {
  const field = bytes.subarray(start, start + size)
  return decodeText(field, 0, field.includes(0) ? field.indexOf(0) : field.length).trim()
}

/**
 * Reads the records that start at `span.start`, followed by a span for any bytes after them. Some
 * writers count records that they never wrote, which gets a warning. A cut record is an error.
 */
export function readRecords(
  file: FileBytes,
  span: Span,
  count: number,
  kind: 'plain' | 'extended',
  warn: Warn,
): (Vlr | Span)[] {
  const headSize = kind === 'plain' ? PLAIN_HEAD : EXTENDED_HEAD
  const parts: (Vlr | Span)[] = []
  let { start } = span
  for (let number = 1; number <= count; number++) {
    const cut = () =>
      errorAtByte(start, `variable length record ${number} of ${count} is cut short`)
    const payloadStart = start + headSize
    // An extended record that is partly there means a truncated file, so it is not treated as
    // absent.
    const isAbsent = kind === 'plain' ? payloadStart > span.end : start === span.end
    if (isAbsent) {
      const promised = counted(
        count,
        `${kind === 'plain' ? '' : 'extended '}variable length record`,
      )
      warn(`byte ${start}: the header counts ${promised}, but the file holds ${number - 1}`)
      break
    }
    if (payloadStart > span.end) throw cut()
    const head = file.read(start, payloadStart)
    const view = viewOf(head)
    const size = kind === 'plain' ? view.getUint16(AT.size, true) : uint64At(view, AT.size)
    const end = payloadStart + size
    if (end > span.end) throw cut()

    const [user, id] = [textAt(head, AT.user, AT.id - AT.user), view.getUint16(AT.id, true)]
    const record = { user, id, start, head, payload: new Uint8Array() }
    if (kind === 'extended' && isWaveforms(record)) parts.push(record, { start: payloadStart, end })
    else parts.push({ ...record, payload: file.read(payloadStart, end) })
    start = end
  }
  return start < span.end ? [...parts, { start, end: span.end }] : parts
}

/** Makes a plain record. The payload must not be longer than `MAX_PAYLOAD`. */
export function makeRecord(user: string, id: number, payload: Uint8Array): Vlr {
  const head = new Uint8Array(PLAIN_HEAD)
  head.set(encodeText(user), AT.user)
  viewOf(head).setUint16(AT.id, id, true)
  viewOf(head).setUint16(AT.size, payload.length, true)
  return { user, id, start: 0, head, payload }
}

export function asPlainRecord(record: Vlr): Vlr {
  const { user, id, head, payload } = record
  return head.length === PLAIN_HEAD ? record : makeRecord(user, id, payload)
}

export const bytesOf = ({ head, payload }: Vlr): Uint8Array => joinBytes([head, payload])
