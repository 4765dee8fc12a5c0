/** Makes small files byte by byte, without the writers under test. */

import { readCloud, writeCloud } from 'pointset/io'

export const textOf = (bytes) => Buffer.from(bytes).toString('utf8')
export const join = (...parts) => new Uint8Array(Buffer.concat(parts.map((p) => Buffer.from(p))))
export const lines = (...rows) => `${rows.join('\n')}\n`

const SETTERS = {
  b: ['setInt8', 1],
  B: ['setUint8', 1],
  h: ['setInt16', 2],
  H: ['setUint16', 2],
  i: ['setInt32', 4],
  I: ['setUint32', 4],
  Q: ['setBigUint64', 8],
  f: ['setFloat32', 4],
  d: ['setFloat64', 8],
}

/** Packs values by a repeating pattern of type letters. A leading `>` means big-endian. */
export function pack(pattern, ...values) {
  const letters = pattern.replace('>', '')
  const parts = values.map((value, i) => {
    const letter = letters[i % letters.length]
    const [setter, size] = SETTERS[letter]
    const view = new DataView(new ArrayBuffer(size))
    view[setter](0, letter === 'Q' ? BigInt(value) : value, !pattern.startsWith('>'))
    return view.buffer
  })
  return join(...parts)
}

export const padded = (text, size) => join(text, new Uint8Array(size - join(text).length))

export async function read(file, options = {}) {
  const warnings = []
  const cloud = await readCloud(join(file), { ...options, onWarning: (w) => warnings.push(w) })
  return Object.assign(cloud, { warnings })
}

export function write(cloud, options = {}) {
  const warnings = []
  const bytes = writeCloud(cloud, { ...options, onWarning: (w) => warnings.push(w) })
  return { bytes, warnings, text: textOf(bytes) }
}

export const reread = (cloud, options) => read(writeCloud(cloud, options))

export const valuesOf = ({ attributes }) =>
  Object.fromEntries(Object.entries(attributes).map(([name, { array }]) => [name, [...array]]))

export const facesOf = ({ faces: { indices, offsets } }) =>
  [...offsets.subarray(1)].map((end, face) => [...indices.subarray(offsets[face], end)])

export const meshOf = (positions, polygons) => ({
  positions: Float64Array.from(positions),
  faces: {
    indices: polygons.flat(),
    offsets: [0, ...polygons.map((_, face) => polygons.slice(0, face + 1).flat().length)],
  },
})

export const single = (array) => ({ array, itemSize: 1 })

export const plyHeader = (encoding, ...rows) =>
  lines('ply', `format ${encoding} 1.0`, ...rows, 'end_header')
export const XYZ = ['property float x', 'property float y', 'property float z']

export const TETRAHEDRON = [
  [0, 0, 0, 0, 1, 0, 1, 0, 0],
  [0, 0, 0, 1, 0, 0, 0, 0, 1],
  [0, 0, 0, 0, 0, 1, 0, 1, 0],
  [1, 0, 0, 0, 1, 0, 0, 0, 1],
]

export const binaryStl = (triangles, title = 'solid but binary') =>
  join(
    padded(title, 80),
    pack('I', triangles.length),
    ...triangles.map((corners, face) => join(pack('f', 7, 8, 9, ...corners), pack('H', face + 1))),
  )

export const facet = (corners) =>
  lines(
    'facet normal 0 0 1.0E+00',
    'outer loop',
    ...[0, 3, 6].map((at) => `vertex ${corners.slice(at, at + 3).join(' ')}`),
    'endloop',
    'endfacet',
  )

export const LAS_SIZES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67]

export const vlr = (user, id, payload, lengthType = 'H') =>
  join(
    pack('H', 0),
    padded(user, 16),
    pack(`H${lengthType}`, id, join(payload).length),
    padded('', 32),
    payload,
  )

export const extraBytes = (type, name, settings = {}) => {
  const { options = 0, scale = 0, offset = 0, noData = 0, max = 0 } = settings
  return join(
    pack('HBB', 0, type, options),
    padded(name, 32 + 4),
    padded(pack('Q', noData), 2 * 24),
    padded(pack('Q', max), 24),
    padded(pack('d', scale), 24),
    padded(pack('d', offset), 24 + 32),
  )
}

/** Each point is its three integers and, maybe, the bytes that follow them. */
export function lasFile(points, settings = {}) {
  const { minor = 2, format = 0, size = LAS_SIZES[format], vlrs = [], evlrs = [] } = settings
  const { scale = 0.01, offset = [500000, 5400000, 0], count = points.length, gap = '' } = settings
  const headerSize = [227, 227, 227, 235, 375, 393][minor]
  const before = join(...vlrs, gap)
  const start = headerSize + before.length
  const end = start + points.length * size
  const header = join(
    padded(join('LASF', pack('H', 0, settings.encoding ?? 0)), 24),
    pack('B', 1, minor),
    padded('a scanner', 68),
    pack('HIIBHI', headerSize, start, vlrs.length, format, size, format < 6 ? count : 0),
    padded('', 20),
    pack('d', scale, scale, scale, ...offset, 0, 0, 0, 0, 0, 0),
    pack('QQIQ', settings.hasWaveforms ? end : 0, evlrs.length ? end : 0, evlrs.length, count),
    padded('', 120 + 16),
    pack('H', settings.timeOffset ?? 0),
  )
  const records = points.map(([x, y, z, rest = '']) => padded(join(pack('i', x, y, z), rest), size))
  return join(header.subarray(0, headerSize), before, ...records, ...evlrs)
}
