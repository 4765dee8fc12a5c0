import { present, type ReadJob, type Source } from '../../source.js'
import { fixedRecords, type Records } from '../bytes/records.js'
import { describesStorage } from './chunks.js'
import { isProjection, readSystem } from './crs.js'
import { extraFields } from './extra-bytes.js'
import { type Field, readField, standardFields } from './fields.js'
import { valueAt } from './grid.js'
import { allRecords, type Header, readHeader } from './header.js'
import { decompressPoints } from './laz.js'
import { withLasNames } from './names.js'
import { colorDepthOf } from './summary.js'
import { type FileBytes, inMemory, isExtraBytes, isVlr, type Vlr } from './vlr.js'

export interface LasSource extends Source {
  kind: 'las'
  file: FileBytes
  header: Header
  records: Records
}

export async function readLas(bytes: Uint8Array, job: ReadJob): Promise<LasSource> {
  const file = inMemory(bytes)
  const header = readHeader(file, job.warn, job.lasCoordinates === 'product')
  const { isCompressed, pointsStart, count, pointSize } = header
  const points = isCompressed
    ? await decompressPoints(file, header, job)
    : file.read(pointsStart, pointsStart + count * pointSize)
  return lasSource(file, header, points)
}

/** Makes a source of any number of a file's point records. Positions are decoded on first use. */
export function lasSource(file: FileBytes, header: Header, points: Uint8Array): LasSource {
  const records = fixedRecords(points, 0, points.length / header.pointSize, header.pointSize)
  const crs = readSystem(header)
  const vlrs = allRecords(header)
  let positions: Float64Array | undefined
  return {
    kind: 'las',
    format: header.isCompressed ? 'laz' : 'las',
    crs,
    hasUnreadRecords: header.hasUnreadRecords,
    inDegrees: crs?.isGeographic ?? (suitsDegrees(header) || undefined),
    scale: header.grids.map(({ scale }) => scale),
    offset: header.grids.map(({ offset }) => offset),
    attributeNames: () => fieldsOf(header).map(({ name }) => name),
    extras: present({
      'coordinate system': vlrs.some(isProjection),
      'variable length records': vlrs.some(isOtherRecord),
      waveforms: header.tail.length > 0 && !isVlr(header.tail[0]),
    }),
    count: records.count,
    get positions() {
      positions ??= readPositions(header, records)
      return positions
    },
    attributes: () => new Map(fieldsOf(header).map((f) => [f.name, readField(records, f)])),
    attribute(name) {
      const field = fieldsOf(header).find((field) => field.name === name)
      return field && readField(records, field)
    },
    hasByteColors: () => colorDepthOf(header, records) === 8,
    adopt(attributes) {
      const extras = extraFields(header).map(({ name }) => name)
      return withLasNames(attributes, header.pointFormat, extras)
    },
    file,
    header,
    records,
  }
}

/** Whether a record describes something other than the points' layout or coordinate system. */
export const isOtherRecord = (record: Vlr): boolean =>
  !isProjection(record) && !isExtraBytes(record) && !describesStorage(record)

/** Whether the scales suggest longitude and latitude: very fine in x and y, but coarse in z. */
function suitsDegrees({ grids: [x, y, z] }: Header): boolean {
  return (
    z.scale >= 1e-3 && [x, y].every((grid) => grid.scale <= 1e-6 && Math.abs(grid.offset) <= 360)
  )
}

function fieldsOf(header: Header): Field[] {
  return [...standardFields(header.pointFormat), ...extraFields(header)]
}

function readPositions({ grids: [x, y, z] }: Header, { view, count, start, size }: Records) {
  const positions = new Float64Array(3 * count)
  for (let i = 0, at = start; i < 3 * count; i += 3, at += size) {
    positions[i] = valueAt(view.getInt32(at, true), x)
    positions[i + 1] = valueAt(view.getInt32(at + 4, true), y)
    positions[i + 2] = valueAt(view.getInt32(at + 8, true), z)
  }
  return positions
}
