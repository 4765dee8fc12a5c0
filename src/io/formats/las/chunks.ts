/** Finds the chunks of a LAZ file. Each chunk holds consecutive points and can be decoded alone. */

import { errorAtByte, FormatError, type Warn } from '../../errors.js'
import { viewOf } from '../bytes/text.js'
import { RangeDecoder, tableReader } from './chunk-table.js'
import { hasWaveforms, isExtended, standardSize } from './fields.js'
import { checkRest, type Header } from './header.js'
import { type FileBytes, type Span, uint64At, type Vlr } from './vlr.js'

export interface Chunk extends Span {
  count: number
}

const isLaszip = ({ user, id }: Vlr): boolean => user === 'laszip encoded' && id === 22204

/**
 * Whether a record is the spatial index of COPC or LAStools, which refers to positions in the file.
 */
const isSpatialIndex = ({ user, id }: Vlr): boolean =>
  user === 'copc' || (user === 'LAStools' && id === 30)

/**
 * Whether a record describes how the points are stored. It would be false in a file that we write.
 */
export const describesStorage = (record: Vlr) => isLaszip(record) || isSpatialIndex(record)

/** Byte offsets in the LASzip record, which ends with the type, size and version of each item. */
const AT = { compressor: 0, coder: 2, chunkSize: 12, indexStart: 24, itemCount: 32, items: 34 }
const ITEM_SIZE = 6

const COMPRESSOR = { unchunked: 1, chunked: 2, layered: 3 }
const VARIABLE_CHUNKS = 2 ** 32 - 1

/** The names of LASzip's items, indexed by their type numbers. */
const ITEM_NAMES = [
  ...['BYTE', 'SHORT', 'INT', 'LONG', 'FLOAT', 'DOUBLE', 'POINT10', 'GPSTIME11', 'RGB12'],
  ...['WAVEPACKET13', 'POINT14', 'RGB14', 'RGBNIR14', 'WAVEPACKET14', 'BYTE14'],
]

/**
 * The items that laz-perf decodes for each point format: in version 2 for formats 0 to 3, and in
 * version 3 for formats 6 to 8. It never checks a file's own items, so any others would decode to
 * garbage.
 */
const DECODED_ITEMS: Record<number, string[]> = {
  0: ['POINT10'],
  1: ['POINT10', 'GPSTIME11'],
  2: ['POINT10', 'RGB12'],
  3: ['POINT10', 'GPSTIME11', 'RGB12'],
  6: ['POINT14'],
  7: ['POINT14', 'RGB14'],
  8: ['POINT14', 'RGBNIR14'],
}

/** A limit for sanity checks. Even a repeated point takes more than 1/2000 of a byte. */
const MAX_POINTS_PER_BYTE = 2000
/** The decoder holds a whole chunk in its WebAssembly memory, which is limited to 2 GiB. */
const MAX_CHUNK_BYTES = 2_000_000_000
/** An upper bound on the bytes that the table uses for one chunk. */
const MAX_ENTRY_BYTES = 16
/** Even a file with no points has the offset of its table, and that table's head. */
const EMPTY_SIZE = 16

const unsupported = (variant: string): FormatError =>
  new FormatError(`LAZ ${variant} cannot be decoded: decompress it to LAS first, with LASzip`)

/** Lists the chunks that hold points, in order. Their counts add up to the header's count. */
export function readChunks(file: FileBytes, header: Header, warn: Warn): Chunk[] {
  const { count, pointSize, pointsStart, pointsEnd } = header
  if (count === 0) {
    checkRest(file, header, { start: pointsStart + EMPTY_SIZE, end: pointsEnd }, warn)
    return []
  }
  const settings = readSettings(header)
  const chunks =
    settings.compressor === COMPRESSOR.unchunked
      ? [{ start: pointsStart, end: pointsEnd, count }]
      : readTable(file, header, settings, warn)
  for (const { start, end, count } of chunks) {
    const size = end - start
    if (size > MAX_CHUNK_BYTES) throw unsupported('with a chunk of over 2 GB')
    // Every chunk starts with one uncompressed point.
    if (size < pointSize || count > size * MAX_POINTS_PER_BYTE) {
      throw errorAtByte(start, `a chunk of ${size} bytes cannot be ${count} points`)
    }
  }
  return chunks
}

function readSettings({ records, pointsStart, pointFormat, pointSize }: Header) {
  const view = viewOf(records.find(isLaszip)?.payload ?? new Uint8Array())
  const word = (at: number): number => (at + 2 <= view.byteLength ? view.getUint16(at, true) : 0)
  const items = Array.from({ length: word(AT.itemCount) }, (_, item) => {
    const [type, size, version] = [0, 2, 4].map((at) => word(AT.items + ITEM_SIZE * item + at))
    return { name: ITEM_NAMES[type] ?? `type ${type}`, size, version }
  })
  if (items.reduce((sum, { size }) => sum + size, 0) !== pointSize) {
    throw errorAtByte(pointsStart, 'the points are compressed, but no LASzip record describes them')
  }
  if (hasWaveforms(pointFormat)) throw unsupported(`with waveforms (point format ${pointFormat})`)

  const isLayered = isExtended(pointFormat)
  const extraBytes = pointSize > standardSize(pointFormat) ? [isLayered ? 'BYTE14' : 'BYTE'] : []
  const names = items.map(({ name }) => name).join(', ')
  if (names !== [...DECODED_ITEMS[pointFormat], ...extraBytes].join(', ')) {
    throw unsupported(`with the items ${names.slice(0, 100)} for point format ${pointFormat}`)
  }
  const odd = items.find(({ version }) => version !== (isLayered ? 3 : 2))
  if (odd) throw unsupported(`with version ${odd.version} of the item ${odd.name}`)
  const compressor = word(AT.compressor)
  const known = isLayered ? [COMPRESSOR.layered] : [COMPRESSOR.unchunked, COMPRESSOR.chunked]
  if (!known.includes(compressor)) {
    throw unsupported(`from compressor ${compressor} for point format ${pointFormat}`)
  }
  if (word(AT.coder) !== 0) throw unsupported(`from coder ${word(AT.coder)}`)
  // LASzip treats a chunk size of 0 as variable, too.
  const chunkSize = view.getUint32(AT.chunkSize, true) || VARIABLE_CHUNKS
  return { compressor, chunkSize, indexStart: uint64At(view, AT.indexStart) }
}

/**
 * Returns the offset of the chunk table, which is stored in the 8 bytes before the first chunk. A
 * writer that could not seek stores -1 there, and appends the offset to the file.
 */
function findTable(file: FileBytes, { pointsStart, pointsEnd }: Header): number {
  const placeAt = (at: number): number => uint64At(viewOf(file.read(at, at + 8)), 0)
  const isPlausible = (place: number): boolean => place >= pointsStart + 8 && place + 8 <= pointsEnd
  if (pointsStart + 8 <= pointsEnd) {
    const stated = placeAt(pointsStart)
    if (stated === pointsStart) throw unsupported('whose writer stopped before its table of chunks')
    const isStreamed = file.read(pointsStart, pointsStart + 8).every((byte) => byte === 255)
    const places = isStreamed ? [placeAt(pointsEnd - 8), placeAt(file.size - 8)] : [stated]
    const place = places.find(isPlausible)
    if (place) return place
  }
  throw errorAtByte(pointsEnd, 'the file ends before its table of chunks')
}

/**
 * Reads the chunk table. It has a version, the number of chunks, and then each chunk's size in
 * bytes. If the chunks vary, each size follows that chunk's point count.
 */
function readTable(
  file: FileBytes,
  header: Header,
  { chunkSize, indexStart }: ReturnType<typeof readSettings>,
  warn: Warn,
): Chunk[] {
  const { count, pointSize, pointsStart, pointsEnd } = header
  const tableStart = findTable(file, header)
  const entriesStart = tableStart + 8
  const head = viewOf(file.read(tableStart, entriesStart))
  const [version, entries] = [head.getUint32(0, true), head.getUint32(4, true)]
  let start = pointsStart + 8
  const promise = `${entries} chunks in ${tableStart - start} bytes cannot be ${count} points`
  if (version !== 0) throw errorAtByte(tableStart, 'the table of chunks is malformed')
  // Some writers end with a chunk of no points.
  if ((entries - 1) * pointSize > tableStart - start) throw errorAtByte(tableStart, promise)

  const entriesEnd = Math.min(entriesStart + MAX_ENTRY_BYTES * (entries + 1), pointsEnd)
  const decoder = new RangeDecoder(file.read(entriesStart, entriesEnd))
  const next = tableReader(decoder)
  const chunks: Chunk[] = []
  let left = count
  for (let entry = 0; entry < entries; entry++) {
    const count = chunkSize === VARIABLE_CHUNKS ? next('count') : Math.min(chunkSize, left)
    const end = start + next('size')
    // Once the header's count is used up, any further chunk must be too short to hold a point.
    if (count === 0 && chunkSize !== VARIABLE_CHUNKS && end - start >= pointSize + 4) {
      throw errorAtByte(
        start,
        `there are more chunks than the header's ${header.count} points fill`,
      )
    }
    if (count > 0) chunks.push({ start, end, count })
    left -= count
    start = end
  }
  if (left !== 0 || start > tableStart) throw errorAtByte(tableStart, promise)
  // LAStools may append a spatial index, to which only the LASzip record points.
  const end = indexStart > tableStart ? Math.min(indexStart, pointsEnd) : pointsEnd
  checkRest(file, header, { start: entriesStart + decoder.at, end }, warn)
  return chunks
}
