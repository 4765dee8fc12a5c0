import type { WriteOptions } from '../../cloud.js'
import { quote } from '../../errors.js'
import { MAX_COLUMNS } from '../../source.js'
import type { Property } from '../bytes/block.js'
import type { Output } from '../bytes/output.js'
import { type Scalar, scalars } from '../bytes/scalars.js'
import { lineEndOf, Scanner } from '../bytes/scanner.js'
import { encodeText } from '../bytes/text.js'

export type Storage = NonNullable<WriteOptions['encoding']>

interface Line {
  bytes: Uint8Array
  /** The first word in upper case, or an empty string for a comment. */
  keyword: string
  words: string[]
}

export interface Header {
  lines: Line[]
  lineEnd: string
  length: number
  storage: Storage
  properties: Property[]
  count: number
}

/** The header's keywords, in the order that the format requires. */
const KEYWORDS = 'VERSION FIELDS SIZE TYPE COUNT WIDTH HEIGHT VIEWPOINT POINTS DATA'.split(' ')
const STORAGES: Record<Storage, string> = {
  ascii: 'ascii',
  binary: 'binary',
  compressed: 'binary_compressed',
}

const letterOf = (type: Scalar): string => (type.isFloat ? 'F' : type.min < 0 ? 'I' : 'U')

export const isPackedColor = (name: string): boolean => name === 'rgb' || name === 'rgba'

function readLines(scanner: Scanner): Line[] {
  const lines: Line[] = []
  while (lines.at(-1)?.keyword !== 'DATA') {
    const start = scanner.at
    const [first, ...words] = scanner.line().trim().split(/\s+/)
    const isComment = first.startsWith('#') || (first === '' && !scanner.atEnd())
    const keyword = isComment ? '' : first.toUpperCase().replace('COLUMNS', 'FIELDS')
    if ((!isComment && !KEYWORDS.includes(keyword)) || lines.length > MAX_COLUMNS) {
      scanner.at = start
      throw scanner.expected('a PCD header line, the last being DATA')
    }
    lines.push({ bytes: scanner.bytes.subarray(start, scanner.at), keyword, words })
  }
  return lines
}

export function wordsOf(lines: Line[], keyword: string): string[] | undefined {
  return lines.findLast((line) => line.keyword === keyword)?.words
}

export function readHeader(bytes: Uint8Array): Header {
  const scanner = new Scanner(bytes)
  const lines = readLines(scanner)
  const fault = (keyword: string, cause: string) => {
    const line = lines.findLast((line) => line.keyword === keyword)
    return scanner.error(`${keyword} ${cause}`, line ? line.bytes.byteOffset - bytes.byteOffset : 0)
  }
  const whole = (keyword: string, word = ''): number => {
    if (/^\d{1,15}$/.test(word)) return Number(word)
    throw fault(keyword, `needs a whole number, found ${quote(word)}`)
  }

  const names = wordsOf(lines, 'FIELDS') ?? []
  const perField = (keyword: string, fallback: string): string[] => {
    const words = wordsOf(lines, keyword) ?? names.map(() => fallback)
    if (words.length === names.length) return words
    throw fault(keyword, `has ${words.length} entries for ${names.length} fields`)
  }
  const [sizes, letters, counts] = [
    perField('SIZE', '4'),
    perField('TYPE', 'F'),
    perField('COUNT', '1'),
  ]
  const properties = names.map((name, field): Property => {
    const size = whole('SIZE', sizes[field])
    const letter = letters[field].toUpperCase()
    const type = Object.values(scalars).find((t) => t.size === size && letterOf(t) === letter)
    if (!type) throw fault('TYPE', `${quote(letter)} of size ${size} is not a number type`)
    return { name, type, items: whole('COUNT', counts[field]) }
  })
  if (properties.reduce((sum, { items }) => sum + items, 0) > MAX_COLUMNS) {
    throw fault('COUNT', `adds up to more than ${MAX_COLUMNS} values a point`)
  }

  const [width, height = 1, points] = ['WIDTH', 'HEIGHT', 'POINTS'].map((keyword) => {
    const words = wordsOf(lines, keyword)
    return words && whole(keyword, words[0])
  })
  const count = points ?? (width === undefined ? undefined : width * height)
  if (count === undefined) throw fault('POINTS', 'is missing')
  if (width && height && width * height !== count) {
    throw fault('POINTS', `is ${count}, but WIDTH times HEIGHT is ${width * height}`)
  }

  const data = wordsOf(lines, 'DATA')?.[0]?.toLowerCase() ?? ''
  const storage = (Object.keys(STORAGES) as Storage[]).find((key) => STORAGES[key] === data)
  if (!storage) throw fault('DATA', `${quote(data)} is not ascii, binary or binary_compressed`)
  // A field with no values takes no room.
  const filled = properties.filter(({ items }) => items > 0)
  return {
    lines,
    lineEnd: lineEndOf(bytes),
    length: scanner.at,
    storage,
    properties: filled,
    count,
  }
}

export const emptyHeader = (): Header =>
  readHeader(
    encodeText('# .PCD v0.7\nVERSION 0.7\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 0\nDATA binary\n'),
  )

export interface Changes {
  storage: Storage
  count: number
  /** The new fields. It is absent if they have not changed. */
  properties?: Property[]
  /** Whether the points still fill the rows and columns of an organised cloud. */
  keepsShape: boolean
}

/** Writes the original header, and replaces only the lines that must change. */
export function writeHeader(out: Output, header: Header, changes: Changes): void {
  const { storage, count, properties, keepsShape } = changes
  // By custom, a binary `rgb` is declared as a float, although only its bits count.
  const declaredLetter = ({ name, type }: Property): string =>
    name === 'rgb' && type === scalars.uint32 && storage !== 'ascii' ? 'F' : letterOf(type)
  const updates: Record<string, (string | number)[] | undefined> = {
    FIELDS: properties?.map(({ name }) => name),
    SIZE: properties?.map(({ type }) => type.size),
    TYPE: properties?.map(declaredLetter),
    COUNT: properties?.map(({ items }) => items),
    ...(!keepsShape && { WIDTH: [count], HEIGHT: [1], POINTS: [count] }),
    DATA: [STORAGES[storage]],
  }

  out.lineEnd = header.lineEnd
  const missing = KEYWORDS.filter((keyword) => updates[keyword] && !wordsOf(header.lines, keyword))
  const writeUpdate = (keyword = ''): void => out.line(`${keyword} ${updates[keyword]?.join(' ')}`)
  for (const { bytes, keyword, words } of header.lines) {
    while (missing.length > 0 && KEYWORDS.indexOf(missing[0]) < KEYWORDS.indexOf(keyword)) {
      writeUpdate(missing.shift())
    }
    if ((updates[keyword] ?? words).join() === words.join()) out.write(bytes)
    else writeUpdate(keyword)
  }
  out.finishLine()
}
