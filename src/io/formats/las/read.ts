import { errorAtByte } from '../../errors.js'
import { present, type ReadJob, type Source } from '../../source.js'
import { fixedRecords, type Records } from '../bytes/records.js'
import {
  extraFields,
  isExtraBytes,
  isPointFormat,
  readField,
  sizeOf,
  standardFields,
} from './fields.js'
import { type Grid, type Header, readHeader, type Vlr, withoutRecords } from './header.js'
import { decompressPoints, describesCompression } from './laz.js'

export interface LasSource extends Source {
  kind: 'las'
  header: Header
  records: Records
}

const POINT_FORMAT_AT = 104

export const isProjection = ({ user }: Vlr): boolean => user === 'LASF_Projection'

export async function readLas(bytes: Uint8Array, job: ReadJob): Promise<LasSource> {
  const stored = readHeader(bytes)
  const { pointFormat, pointSize, count, isCompressed } = stored
  if (!isPointFormat(pointFormat)) {
    throw errorAtByte(POINT_FORMAT_AT, `point format ${pointFormat} is not one of 0 to 10`)
  }
  const standard = standardFields(pointFormat)
  if (pointSize < sizeOf(standard)) {
    const cause = `${pointSize} bytes are too few for a record of point format ${pointFormat}`
    throw errorAtByte(POINT_FORMAT_AT + 1, cause)
  }

  const header = isCompressed ? withoutRecords(stored, describesCompression) : stored
  const records = isCompressed
    ? fixedRecords(await decompressPoints(bytes, stored, job), 0, count, pointSize)
    : fixedRecords(bytes.subarray(0, header.tailStart), header.pointsStart, count, pointSize)
  const unread = isCompressed ? 0 : header.tailStart - records.end
  if (unread >= pointSize) {
    job.warn(`byte ${records.end}: ignored ${unread} bytes after the last promised record`)
  }

  const fields = [...standard, ...extraFields(header)]
  const allRecords = [...header.records, ...header.extended]
  return {
    kind: 'las',
    format: isCompressed ? 'laz' : 'las',
    count,
    positions: readPositions(records, header.grids),
    attributes: () => new Map(fields.map((field) => [field.name, readField(records, field)])),
    extras: present({
      'coordinate system': allRecords.some(isProjection),
      'variable length records': allRecords.some((r) => !isProjection(r) && !isExtraBytes(r)),
      waveforms: header.tail.length > 0 && header.extended.length === 0,
    }),
    header,
    records,
  }
}

function readPositions({ view, count, start, size }: Records, [x, y, z]: Grid[]): Float64Array {
  const positions = new Float64Array(3 * count)
  for (let i = 0, at = start; i < positions.length; i += 3, at += size) {
    positions[i] = view.getInt32(at, true) * x.scale + x.offset
    positions[i + 1] = view.getInt32(at + 4, true) * y.scale + y.offset
    positions[i + 2] = view.getInt32(at + 8, true) * z.scale + z.offset
  }
  return positions
}
