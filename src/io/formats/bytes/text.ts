import { FormatError } from '../../errors.js'

export const TAB = 9
export const LF = 10
export const CR = 13
const CONTROL_Z = 26
export const SPACE = 32
export const QUOTE = 34
export const HASH = 35
export const COMMA = 44
export const DOT = 46
export const SLASH = 47

/** A text file's encoding and whether it has a byte-order mark, so that it can be written alike. */
export interface TextForm {
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be'
  hasMark: boolean
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })
const encoder = new TextEncoder()

/** The characters of Windows-1252 from 0x80 to 0x9f. Node 20 decodes them as Latin-1's controls. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

export const encodeText = (text: string): Uint8Array => encoder.encode(text)

/** Decodes a name or a cell: as UTF-8 where it is valid, or else as Windows-1252. */
export function decodeText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= 12) {
    let text = ''
    for (let at = start; at < end && bytes[at] < 128; at++) text += String.fromCharCode(bytes[at])
    if (text.length === end - start) return text
  }
  const part = bytes.subarray(start, end)
  try {
    return strictUtf8.decode(part)
  } catch {
    return new TextDecoder('windows-1252')
      .decode(part)
      .replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80])
  }
}

function formOf(bytes: Uint8Array): TextForm {
  const [a, b, c] = bytes
  if (a === 0xff && b === 0xfe) return { encoding: 'utf-16le', hasMark: true }
  if (a === 0xfe && b === 0xff) return { encoding: 'utf-16be', hasMark: true }
  if (a === 0xef && b === 0xbb && c === 0xbf) return { encoding: 'utf-8', hasMark: true }
  // UTF-16 without a byte-order mark shows in its ASCII characters: every other byte is zero.
  const ascii = [0, 0]
  const pairs = Math.min(bytes.length, 1024) >> 1
  for (let at = 0; at < 2 * pairs; at += 2) {
    if ((bytes[at] === 0) !== (bytes[at + 1] === 0)) ascii[bytes[at] === 0 ? 1 : 0]++
  }
  if (ascii[0] > 0.6 * pairs) return { encoding: 'utf-16le', hasMark: false }
  if (ascii[1] > 0.6 * pairs) return { encoding: 'utf-16be', hasMark: false }
  return { encoding: 'utf-8', hasMark: false }
}

/**
 * Removes any byte-order mark and converts UTF-16 to UTF-8. The readers need only that each ASCII
 * character is one byte, so legacy code pages are left as they are.
 */
export function toAsciiCompatible(bytes: Uint8Array): { bytes: Uint8Array; form: TextForm } {
  const form = formOf(bytes)
  if (form.encoding === 'utf-8') return { bytes: bytes.subarray(form.hasMark ? 3 : 0), form }
  const decoder = new TextDecoder(form.encoding, { fatal: true })
  const chunks: Uint8Array[] = []
  const step = 1 << 20
  for (let at = 0; at < bytes.length; at += step) {
    const stream = at + step < bytes.length
    try {
      chunks.push(encodeText(decoder.decode(bytes.subarray(at, at + step), { stream })))
    } catch {
      throw new FormatError(`after byte ${at}: the UTF-16 text is cut or malformed`)
    }
  }
  return { bytes: joinBytes(chunks), form }
}

/** Applies `toAsciiCompatible` to a file that is all text, and removes the Ctrl-Z that ends a DOS file. */
export function plainText(file: Uint8Array): { bytes: Uint8Array; form: TextForm } {
  const { bytes, form } = toAsciiCompatible(file)
  return { bytes: bytes.at(-1) === CONTROL_Z ? bytes.subarray(0, -1) : bytes, form }
}

/** Returns a function that converts successive chunks of UTF-8 to UTF-16. */
export function utf16Encoder(encoding: TextForm['encoding']): (chunk: Uint8Array) => Uint8Array {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  const littleEndian = encoding === 'utf-16le'
  return (chunk) => {
    const text = decoder.decode(chunk, { stream: true })
    const wide = new DataView(new ArrayBuffer(2 * text.length))
    for (let i = 0; i < text.length; i++) wide.setUint16(2 * i, text.charCodeAt(i), littleEndian)
    return new Uint8Array(wide.buffer)
  }
}

/** The largest file size. Our offsets are 32-bit, and so is the length of an array in Node 20. */
export const MAX_BYTES = 2 ** 32 - 1

export function allocateBytes(length: number, what: string): Uint8Array<ArrayBuffer> {
  if (length > MAX_BYTES) {
    throw new FormatError(`${what} would take ${length} bytes, past the limit of 4 GiB`)
  }
  return new Uint8Array(length)
}

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0)
  const joined = allocateBytes(length, 'the file')
  let at = 0
  for (const chunk of chunks) {
    joined.set(chunk, at)
    at += chunk.length
  }
  return joined
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

/** Formats a number so that it parses back to exactly the same float64. */
export function formatNumber(value: number | bigint): string {
  if (typeof value === 'bigint') return String(value)
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value)
  if (Number.isNaN(value)) return 'nan'
  return value > 0 ? 'inf' : '-inf'
}
