import { errorAtByte, FormatError } from '../../errors.js'
import { PROGRESS_MASK, type ReadJob } from '../../source.js'
import { allocateBytes, viewOf } from '../bytes/text.js'
import { hasWaveforms, sizeOf, standardFields } from './fields.js'
import { type Header, uint64At, type Vlr } from './header.js'

/** The part of laz-perf's module that is used here. */
interface LazPerf {
  HEAPU8: Uint8Array
  _malloc(size: number): number
  LASZip: new () => {
    open(pointer: number, length: number): void
    getPoint(pointer: number): void
  }
}

/** The decoder holds the whole file in its memory, which ends at 2 GiB. */
const MAX_LAZ_BYTES = 2_000_000_000
/** The adaptive coder spends more than 1/2000 byte even on a point that repeats the last. */
const MAX_POINTS_PER_BYTE = 2000

const isLaszip = ({ user, id }: Vlr): boolean => user === 'laszip encoded' && id === 22204

/** Records about the compressed data, and so false for plain points. COPC's index is one. */
export const describesCompression = (record: Vlr) => isLaszip(record) || record.user === 'copc'

/** Byte offsets in the LASzip record, which ends with a list of what a point holds. */
const AT = { chunkSize: 12, itemCount: 32, items: 34 }
const ITEM_SIZE = 6

/** The decoder allocates by the sizes in a file without checking them, so they are checked here. */
function checkSizes(bytes: Uint8Array, header: Header): void {
  const { records, pointsStart, pointFormat, pointSize, count } = header
  const settings = viewOf(records.find(isLaszip)?.payload ?? new Uint8Array())
  let itemSizes = 0
  for (let at = AT.items; at + ITEM_SIZE <= settings.byteLength; at += ITEM_SIZE) {
    itemSizes += settings.getUint16(at + 2, true)
  }
  if (
    itemSizes !== pointSize ||
    AT.items + ITEM_SIZE * settings.getUint16(AT.itemCount, true) > settings.byteLength
  ) {
    throw errorAtByte(pointsStart, 'the points are compressed, but no LASzip record describes them')
  }
  const view = viewOf(bytes)
  const cut = () => errorAtByte(bytes.length, 'the file ends before its table of chunks')
  if (pointsStart + 8 > bytes.length) throw cut()
  const tableStart = uint64At(view, pointsStart)
  if (tableStart < pointsStart || tableStart + 8 > bytes.length) throw cut()

  const size = tableStart - pointsStart
  const chunks = view.getUint32(tableStart + 4, true)
  const fits =
    // Every chunk starts with one point in full.
    chunks * pointSize <= size &&
    count <=
      Math.min(chunks * settings.getUint32(AT.chunkSize, true), size * MAX_POINTS_PER_BYTE) &&
    (pointFormat < 6 || count <= countLayered(view, header, tableStart))
  if (!fits) {
    throw errorAtByte(tableStart, `${chunks} chunks in ${size} bytes cannot be ${count} points`)
  }
}

/**
 * The points in whole chunks of point formats 6 to 8. After its first point, each states its count
 * and the sizes of its layers: nine, then one each for colour, infrared and every extra byte.
 */
function countLayered(
  view: DataView,
  { pointsStart, pointFormat, pointSize }: Header,
  end: number,
) {
  const layers = 9 + (pointFormat - 6) + (pointSize - sizeOf(standardFields(pointFormat)))
  let count = 0
  for (let at = pointsStart + 8; at + pointSize + 4 + 4 * layers <= end; ) {
    const countAt = at + pointSize
    at = countAt + 4 + 4 * layers
    for (let layer = 1; layer <= layers; layer++) at += view.getUint32(countAt + 4 * layer, true)
    if (at <= end) count += view.getUint32(countAt, true)
  }
  return count
}

/**
 * A new decoder for each file: its memory never shrinks, and a bad file leaves it unusable. On
 * Node, starting one adds listeners to the process that would change how every uncaught error ends
 * it.
 */
async function startDecoder({ lazWasmUrl }: ReadJob): Promise<LazPerf> {
  const { createLazPerf } = (await import('laz-perf')).default
  const host: NodeJS.EventEmitter | undefined = globalThis.process
  const events = ['uncaughtException', 'unhandledRejection']
  const before = events.map((event) => host?.listeners?.(event))
  const starting = createLazPerf({
    printErr: () => {},
    ...(lazWasmUrl !== undefined && { locateFile: () => String(lazWasmUrl) }),
  })
  for (const [i, event] of events.entries()) {
    for (const listener of host?.listeners?.(event) ?? []) {
      if (!before[i]?.includes(listener)) host.off(event, listener as () => void)
    }
  }
  try {
    return (await starting) as unknown as LazPerf
  } catch (cause) {
    const advice = 'it needs WebAssembly and, in a browser, the `lazWasmUrl` option'
    throw new Error(`the LAZ decoder did not load: ${advice}`, { cause })
  }
}

/** The point records of a LAZ file, as a LAS file would hold them. */
export async function decompressPoints(bytes: Uint8Array, header: Header, job: ReadJob) {
  const { count, pointSize, pointFormat, pointsStart } = header
  if (count === 0) return new Uint8Array()
  if (hasWaveforms(pointFormat) || bytes.length > MAX_LAZ_BYTES) {
    throw new FormatError('LAZ with waveforms, or of over 2 GB, must first be decompressed to LAS')
  }
  checkSizes(bytes, header)
  const points = allocateBytes(count * pointSize, 'the decompressed points')
  const decoder = await startDecoder(job)
  let row = 0
  try {
    const file = decoder._malloc(bytes.length)
    const point = decoder._malloc(pointSize)
    decoder.HEAPU8.set(bytes, file)
    const reader = new decoder.LASZip()
    reader.open(file, bytes.length)
    for (let at = 0; row < count; row++) {
      if ((row & PROGRESS_MASK) === 0) job.progress(row / count)
      reader.getPoint(point)
      // Decoding may grow the memory, which replaces the view.
      const heap = decoder.HEAPU8
      for (let i = 0; i < pointSize; i++) points[at++] = heap[point + i]
    }
  } catch {
    throw errorAtByte(pointsStart, `the compressed data is malformed at point ${row + 1}`)
  }
  return points
}
