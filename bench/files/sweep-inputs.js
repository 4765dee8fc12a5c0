/** The inputs of the memory sweep: one scan in many formats, each too large for `--memory 256M` in some job. */

import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { records, writeFile, writeLas, writePly, writeXyz } from './generate.js'

const metres = (point, separator) => point.map((mm) => mm / 1000).join(separator)
const lines = (row) => (points) => points.map((point) => `${row(point)}\n`).join('')
const names = (stem, count) => Array.from({ length: count }, (_, i) => `${stem}${i}`)
const digits = (point, count) => Array.from({ length: count }, (_, i) => (point[2] + i) % 10)

const floats = (size) =>
  records(size, (bytes, at, point) => {
    for (let axis = 0; axis < 3; axis++) bytes.writeFloatLE(point[axis] / 1000, at + 4 * axis)
  })

function plyHeader(encoding, count, others, more = '') {
  const properties = [...'xyz', ...others].map((name) => `property float ${name}\n`).join('')
  return `ply\nformat ${encoding} 1.0\nelement vertex ${count}\n${properties}${more}end_header\n`
}

/** Every field is float32. `others` gives the number of values in each field after x, y and z. */
function pcdHeader(storage, count, others) {
  const fields = Object.entries({ x: 1, y: 1, z: 1, ...others })
  const row = (word) => fields.map(word).join(' ')
  return (
    `VERSION 0.7\nFIELDS ${row(([name]) => name)}\nSIZE ${row(() => 4)}\nTYPE ${row(() => 'F')}\n` +
    `COUNT ${row(([, items]) => items)}\nWIDTH ${count}\nHEIGHT 1\nPOINTS ${count}\nDATA ${storage}\n`
  )
}

/** Points on a line, with eight fields of zeros. In LZF, x is literal and all else is repeats. */
function writeCompressedPcd(path, count) {
  const x = Buffer.from(Float32Array.from({ length: count }, (_, i) => i).buffer)
  const packed = Buffer.alloc(2 * x.length)
  let end = 0
  for (let at = 0; at < x.length; at += 32) {
    packed[end++] = 31
    end += x.copy(packed, end, at, at + 32)
  }
  // Each run is one literal zero, and then 199 copies of it.
  for (let zeros = 0; zeros < 40 * count; zeros += 200, end += 5)
    packed.set([0, 0, 224, 190, 0], end)
  const others = Object.fromEntries(names('f', 8).map((name) => [name, 1]))
  writeFileSync(path, pcdHeader('binary_compressed', count, others))
  appendFileSync(path, Uint32Array.of(end, 44 * count))
  appendFileSync(path, packed.subarray(0, end))
}

/** Appends a strip of triangles over the vertices. `encode` is given the first vertex of each. */
function appendStrip(path, count, encode) {
  for (let first = 0; first < count - 2; first += 10_000) {
    const length = Math.min(10_000, count - 2 - first)
    appendFileSync(path, encode(Array.from({ length }, (_, i) => first + i)))
  }
}

function writePlyMesh(path, count) {
  const faces = `element face ${count - 2}\nproperty list uchar int vertex_indices\n`
  writeFile(path, plyHeader('binary_little_endian', count, [], faces), count, floats(12))
  const encode = records(13, (bytes, at, first) => {
    bytes[at] = 3
    for (let i = 0; i < 3; i++) bytes.writeInt32LE(first + i, at + 1 + 4 * i)
  })
  appendStrip(path, count, encode)
}

function writeObj(path, count) {
  writeFile(
    path,
    '',
    count,
    lines((point) => `v ${metres(point, ' ')}`),
  )
  appendStrip(
    path,
    count,
    lines((first) => `f ${first + 1} ${first + 2} ${first + 3}`),
  )
}

/** Triangles that share no corner. */
function writeStl(path, count) {
  const header = Buffer.alloc(84)
  header.writeUInt32LE(count, 80)
  const encode = records(50, (bytes, at, point) => {
    for (let i = 0; i < 9; i++) bytes.writeFloatLE(point[i % 3] / 1000 + i, at + 12 + 4 * i)
  })
  writeFile(path, header, count, encode)
}

function writeGzipped(path, count) {
  writeXyz(path, count)
  writeFileSync(path, gzipSync(readFileSync(path), { level: 1 }))
}

const table = (header, row) => (path, count) => writeFile(path, header, count, lines(row))

const writeWideCsv = table(`x,y,z,${names('c', 16)}\n`, (p) => `${metres(p, ',')},${digits(p, 16)}`)

const tiles = (extension, files, write) => (path, count) => {
  mkdirSync(path)
  for (let tile = 0; tile < files; tile++) write(join(path, `${tile}.${extension}`), count + tile)
}

/** Each input's writer, and the count that it is given. */
export const INPUTS = {
  'small.las': [writeLas, 1_000_000],
  'medium.las': [writeLas, 2_100_000],
  'large.las': [writeLas, 4_000_000],
  'binary.ply': [writePly, 3_500_000],
  'text.ply': [
    (path, count) => {
      const row = (point) => `${metres(point, ' ')} ${digits(point, 16).join(' ')}`
      table(plyHeader('ascii', count, names('c', 16)), row)(path, count)
    },
    1_000_000,
  ],
  'mesh.ply': [writePlyMesh, 2_000_000],
  'mesh.obj': [writeObj, 1_000_000],
  'mesh.stl': [writeStl, 1_200_000],
  'array.pcd': [
    (path, count) => writeFile(path, pcdHeader('binary', count, { h: 16 }), count, floats(76)),
    1_000_000,
  ],
  'zeros.pcd': [writeCompressedPcd, 3_200_000],
  'plain.xyz': [writeXyz, 2_000_000],
  'plain.xyz.gz': [writeGzipped, 1_000_000],
  'comments.xyz': [table(`# ${'c'.repeat(200)}\n`.repeat(320), (p) => metres(p, ' ')), 6_000_000],
  'wide.csv': [writeWideCsv, 1_000_000],
  'codes.csv': [
    table('x,y,z,code\n', (p) => `${metres(p, ',')},${String(p[2]).padStart(44, 'k')}`),
    1_000_000,
  ],
  'ply-tiles': [tiles('ply', 4, writePly), 1_200_000],
  'csv-tiles': [tiles('csv', 4, writeWideCsv), 400_000],
}
