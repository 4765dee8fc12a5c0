import { FormatError } from '../../errors.js'
import { type Attributes, present, type ReadJob, type Source } from '../../source.js'
import {
  axesOf,
  type Block,
  checkEnd,
  describeBlock,
  readAttributes,
  readPositions,
} from '../bytes/block.js'
import type { Records } from '../bytes/records.js'
import { scalars } from '../bytes/scalars.js'
import { readCompressed } from './compressed.js'
import { type Header, isPackedColor, readHeader, wordsOf } from './header.js'

export interface PcdSource extends Source {
  kind: 'pcd'
  header: Header
  block: Block
  records: Records
  /** The sensor's position and orientation: seven numbers, joined by spaces. */
  viewpoint: string
}

export const DEFAULT_VIEWPOINT = '0 0 0 1 0 0 0'

export function readPcd(bytes: Uint8Array, job: ReadJob): PcdSource {
  const header = readHeader(bytes)
  const { storage, count, lines } = header
  const [x, y] = axesOf(header.properties)
  if (!x || !y) throw new FormatError('the header has no fields x and y')

  const unpacked = storage === 'compressed' ? readCompressed(bytes, header) : undefined
  const block: Block = {
    bytes: unpacked?.records ?? bytes,
    start: unpacked ? 0 : header.length,
    count,
    encoding: storage === 'ascii' ? 'ascii' : 'little',
    // A packed colour is read as an integer. As a float it could be a NaN, whose bits may change.
    properties: (unpacked ?? header).properties.map((property) =>
      storage !== 'ascii' && isPackedColor(property.name) && property.type === scalars.float32
        ? { ...property, type: scalars.uint32 }
        : property,
    ),
  }
  const { positions, records } = readPositions(block, job)
  const size = storage === 'ascii' ? 'text' : records.size

  const viewpoint = wordsOf(lines, 'VIEWPOINT')?.map(Number).join(' ') || DEFAULT_VIEWPOINT
  return {
    kind: 'pcd',
    format: 'pcd',
    count,
    positions,
    hasUnreadRecords: checkEnd(bytes, unpacked?.end ?? records.end, size, job),
    ...describeBlock(block),
    attributes: () => withColorBits(readAttributes(block), block),
    extras: present({
      comments: lines.some(({ keyword, words }) => !keyword && words[0] && words[0] !== '.PCD'),
      viewpoint: viewpoint !== DEFAULT_VIEWPOINT,
      'rows and columns': Number(wordsOf(lines, 'HEIGHT')) > 1,
    }),
    header,
    block,
    records,
    viewpoint,
  }
}

/** Converts packed colours to integers where the text gives the float that has the same bits. */
function withColorBits(attributes: Attributes, { properties }: Block): Attributes {
  for (const { name, type } of properties) {
    const attribute = attributes.get(name)
    if (!isPackedColor(name) || type !== scalars.float32) continue
    if (attribute?.array instanceof Float64Array) {
      attribute.array = new Uint32Array(Float32Array.from(attribute.array).buffer)
    }
  }
  return attributes
}
