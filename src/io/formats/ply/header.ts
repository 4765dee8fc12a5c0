import { counted, quote, type Warn } from '../../errors.js'
import { MAX_COLUMNS } from '../../source.js'
import type { Encoding, Property } from '../bytes/block.js'
import type { Output } from '../bytes/output.js'
import { type Scalar, scalars } from '../bytes/scalars.js'
import { lineEndOf, lineNumber, Scanner } from '../bytes/scanner.js'
import { CR, decodeText, encodeText } from '../bytes/text.js'

export interface Declaration {
  name: string
  count: number
  properties: Property[]
}

interface Line {
  bytes: Uint8Array
  role: 'magic' | 'format' | 'element' | 'property' | 'comment' | 'stray' | 'blank' | 'end'
  /** The index of the last element that was declared at or before this line. */
  element: number
}

export interface Header {
  encoding: Encoding
  elements: Declaration[]
  lines: Line[]
  lineEnd: string
  length: number
}

const ENCODINGS: Record<Encoding, string> = {
  ascii: 'ascii',
  little: 'binary_little_endian',
  big: 'binary_big_endian',
}

/**
 * PLY's type names. The original ones come first and are used for writing, as all readers know
 * them.
 */
const TYPES = new Map<string, Scalar>([
  ['char', scalars.int8],
  ['uchar', scalars.uint8],
  ['short', scalars.int16],
  ['ushort', scalars.uint16],
  ['int', scalars.int32],
  ['uint', scalars.uint32],
  ['float', scalars.float32],
  ['double', scalars.float64],
  ...Object.entries(scalars),
])

/**
 * Reads a header. A line with no keyword is treated as a comment, with a warning, because it is
 * usually the second line of a comment that contained a line break.
 */
export function readHeader(bytes: Uint8Array, warn: Warn): Header {
  const scanner = new Scanner(bytes)
  scanner.skipBlankLines()
  const elements: Declaration[] = []
  const lines: Line[] = []
  let encoding: Encoding | undefined
  let firstStray: number | undefined

  const readLine = (): Line['role'] => {
    const start = scanner.at
    const keyword = scanner.word().toLowerCase()
    if (lines.length === 0) {
      if (keyword === 'ply') return 'magic'
      throw scanner.error('not a PLY file: it does not start with "ply"')
    }
    if (keyword === 'end_header') return 'end'
    if (keyword === 'comment' || keyword === 'obj_info') return 'comment'
    if (keyword === '' && !scanner.atEnd()) return 'blank'
    if (keyword === 'format') encoding = readEncoding(scanner)
    else if (keyword === 'element') elements.push(readElement(scanner))
    else if (keyword === 'property' && elements.length > 0) {
      elements[elements.length - 1].properties.push(readProperty(scanner))
    } else if (keyword === '' || keyword === 'property' || isMisspelledDeclaration(bytes, start)) {
      // If the header never ends, the first stray line was probably data, so the error points
      // there.
      scanner.at = keyword === '' ? (firstStray ?? start) : start
      throw scanner.expected('a header line or "end_header"')
    } else {
      firstStray ??= start
      return 'stray'
    }
    return keyword
  }

  const lineEnd = lineEndOf(bytes)
  while (lines.at(-1)?.role !== 'end') {
    if (lines.length > MAX_COLUMNS) {
      throw scanner.error(`no "end_header" in ${MAX_COLUMNS} lines`, firstStray)
    }
    const start = scanner.at
    const role = readLine()
    scanner.more()
    // If lines end with a lone CR, an LF after the last one is the first byte of a binary body.
    if (role === 'end' && lineEnd === '\r' && bytes[scanner.at] === CR) scanner.at++
    else scanner.nextLine()
    lines.push({ bytes: bytes.subarray(start, scanner.at), role, element: elements.length - 1 })
  }
  if (!encoding) throw scanner.error('the header has no format line')
  if (firstStray !== undefined) {
    const [first, ...others] = lines.filter(({ role }) => role === 'stray')
    const more = others.length > 0 ? ` and ${counted(others.length, 'more line')}` : ''
    const text = quote(decodeText(first.bytes).trim())
    warn(`line ${lineNumber(bytes, firstStray)}: took ${text}${more} for a comment`)
  }
  return { encoding, elements, lines, lineEnd, length: scanner.at }
}

/** Whether a line looks like a misspelled declaration. Skipping one would misalign every record. */
function isMisspelledDeclaration(bytes: Uint8Array, start: number): boolean {
  const scanner = new Scanner(bytes, start)
  const [, ...words] = scanner.line().toLowerCase().trim().split(/\s+/)
  if (words[0] === 'list') return TYPES.has(words[1])
  if (words.length !== 2) return false
  return TYPES.has(words[0]) || (/^\d+$/.test(words[1]) && /^property$/i.test(scanner.word()))
}

export function commentsOf({ lines }: Header): string[] {
  return lines
    .filter(({ role }) => role === 'comment' || role === 'stray')
    .map(({ bytes, role }) => `${role === 'stray' ? 'comment ' : ''}${decodeText(bytes).trim()}`)
}

function readEncoding(scanner: Scanner): Encoding {
  const name = scanner.word().toLowerCase()
  const found = Object.entries(ENCODINGS).find(([, known]) => known === name)
  if (!found) throw scanner.error(`unknown encoding ${quote(name)}`)
  return found[0] as Encoding
}

function readElement(scanner: Scanner): Declaration {
  const name = scanner.word()
  const count = scanner.number()
  if (Number.isSafeInteger(count) && count >= 0) return { name, count, properties: [] }
  throw scanner.error(`the element ${quote(name)} cannot have ${count} records`)
}

function readProperty(scanner: Scanner): Property {
  const typeNamed = (name: string): Scalar => {
    const type = TYPES.get(name.toLowerCase())
    if (!type) throw scanner.error(`unknown type ${quote(name)}`)
    return type
  }
  const first = scanner.word()
  const lengthType = first.toLowerCase() === 'list' ? typeNamed(scanner.word()) : undefined
  const type = typeNamed(lengthType ? scanner.word() : first)
  if (!scanner.more()) throw scanner.expected("the property's name")
  return { name: scanner.word(), type, items: 1, lengthType }
}

export const emptyHeader = (): Header =>
  readHeader(encodeText('ply\nformat binary_little_endian 1.0\nend_header\n'), () => {})

/**
 * Writes the original header, changed only where `elements` differ from its own, and adds
 * `comments`. `elements` lists the header's elements in their order, and then any new ones. An
 * undefined entry removes that element.
 */
export function writeHeader(
  out: Output,
  header: Header,
  encoding: Encoding,
  elements: (Declaration | undefined)[],
  comments: string[],
): void {
  const nameOf = (type: Scalar) => [...TYPES].find(([, known]) => known === type)?.[0]
  const declare = ({ name, count, properties }: Declaration): void => {
    out.line(`element ${name} ${count}`)
    for (const { name, type, lengthType } of properties) {
      out.line(`property ${lengthType ? `list ${nameOf(lengthType)} ` : ''}${nameOf(type)} ${name}`)
    }
  }

  out.lineEnd = header.lineEnd
  for (const { bytes, role, element } of header.lines) {
    const before = header.elements[element]
    const now = elements[element]
    const isRedeclared = now?.properties !== before?.properties
    if (role === 'end') {
      for (const comment of comments) out.line(comment)
      for (const added of elements.slice(header.elements.length)) if (added) declare(added)
    }
    if (role === 'format' && encoding !== header.encoding) {
      out.line(`format ${ENCODINGS[encoding]} 1.0`)
    } else if ((role === 'element' || role === 'property') && isRedeclared) {
      if (role === 'element' && now) declare(now)
    } else if (role === 'element' && now && now.count !== before.count) {
      out.line(`element ${now.name} ${now.count}`)
    } else {
      if (role === 'stray') out.text('comment ')
      out.write(bytes)
    }
  }
  out.finishLine()
}
