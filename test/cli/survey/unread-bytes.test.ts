/** A job must not replace an input that may hold records which it did not read. */

import { linkSync, symlinkSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import {
  binaryStl,
  join,
  lasFile,
  lines,
  pack,
  plyHeader,
  read,
  TETRAHEDRON,
  vlr,
  XYZ,
} from '../../io/files.js'
import { lazChunk, lazFile } from '../../support/laz.js'
import { asTasks, folder } from './tiny.js'

const POINTS = [
  [1, 2, 3],
  [1, 2, 3],
  [4, 5, 6],
  [7, 8, 9],
]
const RECORDS = pack('f', ...POINTS.flat())

const las = (count, settings = {}) => lasFile(POINTS, { ...settings, count })
const laz = (count) =>
  lazFile(
    POINTS.map((point) => lazChunk(point)),
    { chunkSize: 1, count },
  )
const ply = (count, ...more) =>
  join(plyHeader('binary_little_endian', `element vertex ${count}`, ...XYZ, ...more), RECORDS)
const mesh = (faces) =>
  join(
    ply(4, `element face ${faces}`, 'property list uchar int vertex_indices'),
    pack('Biii', 3, 0, 2, 3, 3, 1, 3, 2),
  )
const pcdHeader = (count, data) => lines('FIELDS x y z', `POINTS ${count}`, `DATA ${data}`)
const pcd = (count) => join(pcdHeader(count, 'binary'), RECORDS)
/** The data is two runs of literal bytes. */
const compressedPcd = (count) =>
  join(
    pcdHeader(count, 'binary_compressed'),
    pack('I', 50, 48),
    [23],
    RECORDS.subarray(0, 24),
    [23],
    RECORDS.subarray(24),
  )
const stl = (count) =>
  join(
    binaryStl(TETRAHEDRON).subarray(0, 80),
    pack('I', count),
    binaryStl(TETRAHEDRON).subarray(84),
  )

/** LASzip's record points to an index at the end of the file. */
function lazWithIndex() {
  const file = laz(4)
  file.writeBigUInt64LE(BigInt(file.length), 227 + 54 + 24)
  return join(file, vlr('LAStools', 30, 'an index', 'Q'))
}

describe.each([
  ['in memory', (run) => run()],
  ['as tasks', (run) => asTasks(run)],
])('a job in place, %s,', (_, perform) => {
  const inPlace = async (name, content) => {
    const files = folder({ [name]: content })
    const format = name.endsWith('.laz') ? ' --output-format las' : ''
    const result = await perform(() => files.run(`dedupe @${name} -o @${name} --force${format}`))
    expect(files.names()).toEqual([name])
    return { ...result, after: files.bytes(name) }
  }
  const REFUSED = /ignored \d+ bytes.*missing or wrong\n.*was not replaced: write to a new file\n$/

  it.each([
    ['a.las', 'a low count', las(3), REFUSED],
    [
      'a.las',
      'a low count before extended records',
      las(2, { minor: 4, evlrs: [vlr('a', 1, 'b', 'Q')] }),
      REFUSED,
    ],
    ['a.las', 'no count and a cut record', las(0).subarray(0, -1), REFUSED],
    ['a.las.gz', 'a low count', gzipSync(las(3)), REFUSED],
    ['a.laz', 'a low count', laz(3), /more chunks than/],
    ['a.laz', 'no count', laz(0), REFUSED],
    [
      'a.laz',
      'a record after its table',
      join(laz(4), lazChunk([1, 2, 3]).bytes.subarray(0, 20)),
      REFUSED,
    ],
    ['a.ply', 'a low count', ply(3), REFUSED],
    ['a.ply', 'no count', ply(0), REFUSED],
    ['a.ply', 'a low count of faces', mesh(1), REFUSED],
    ['a.ply', 'a record that looks like blank lines', join(ply(4), '\n'.repeat(12)), REFUSED],
    ['a.pcd', 'a low count', pcd(3), REFUSED],
    ['a.pcd', 'no count', pcd(0), REFUSED],
    ['a.pcd', 'a low count of compressed points', compressedPcd(3), /are not 3 records/],
    [
      'a.pcd',
      'a record after its compressed data',
      join(compressedPcd(4), pack('f', 1, 2, 3)),
      REFUSED,
    ],
    ['a.stl', 'a low count and a line end', join(stl(3), '\n'), REFUSED],
  ])('leaves %s with %s as it is', async (name, _, content, message) => {
    const { code, stderr, after } = await inPlace(name, content)
    expect([code, stderr, after]).toEqual([1, expect.stringMatching(message), join(content)])
  })

  it.each([
    ['a.las', 'no count', las(0), las(4)],
    ['a.stl', 'no count', stl(0), stl(4)],
    ['a.stl', 'a low count', stl(3), stl(4)],
    ['a.las', 'zeros', join(las(4), new Uint8Array(3 << 20)), las(4)],
    ['a.laz', 'zeros', join(laz(4), new Uint8Array(99)), laz(4)],
    ['a.laz', 'an index', lazWithIndex(), laz(4)],
    ['a.ply', 'zeros', join(ply(4), new Uint8Array(99)), ply(4)],
    ['a.ply', 'less than a record', join(mesh(2), 'end'), mesh(2)],
    ['a.pcd', 'zeros', join(compressedPcd(4), new Uint8Array(99)), compressedPcd(4)],
    ['a.stl', 'zeros', join(stl(4), new Uint8Array(99)), stl(4)],
  ])('reads all of %s with %s', async (name, _, content, sound) => {
    const [{ code, after }, expected] = [await inPlace(name, content), await inPlace(name, sound)]
    expect([code, expected.code, after]).toEqual([0, 0, expected.after])
  })

  it.each([
    ['extended records', { minor: 4, evlrs: [vlr('a', 1, 'b'.repeat(99), 'Q')] }, ''],
    ['waveforms', { minor: 3, format: 4, hasWaveforms: true }, 'b'.repeat(99)],
  ])('keeps %s', async (_, settings, tail) => {
    const { stderr, after } = await inPlace('a.las', join(las(4, settings), tail))
    expect([stderr, (await read(after)).count]).toEqual(['', 3])
    expect(after.subarray(-99)).toEqual(join('b'.repeat(99)))
  })

  it.each([
    'dedupe @in/a.las -o @other.las --removed @in/a.las',
    'dedupe @in --out-dir @in',
    'dedupe @in/a.las -o @soft.las',
    'dedupe @soft.las -o @in/a.las',
    'dedupe @in/a.las -o @hard.las',
    'dedupe @in/a.las --out-dir @alias',
    'subtract @in/b.las @in/a.las -o @in/a.las',
    'union @in/b.las @in/a.las -o @in/a.las --output-format ply',
    'dedupe - -o @in/a.las',
  ])('is refused however it comes about: %s', async (line) => {
    const files = folder({ 'in/a.las': las(3), 'in/b.las': las(4) })
    symlinkSync(files.path('in/a.las'), files.path('soft.las'))
    symlinkSync(files.path('in'), files.path('alias'))
    linkSync(files.path('in/a.las'), files.path('hard.las'))
    const before = files.names()
    const { code, stderr } = await perform(() =>
      files.run(`${line} --force`, {}, { stdin: [las(3)] }),
    )
    expect([code, stderr, files.names()]).toEqual([1, expect.stringMatching(REFUSED), before])
    expect([files.bytes('in/a.las'), files.bytes('in/b.las')]).toEqual([las(3), las(4)])
  })

  it('may replace another input', async () => {
    const files = folder({ 'a.las': las(3), 'b.las': las(4) })
    const { code } = await perform(() => files.run('subtract @b.las @a.las -o @b.las --force'))
    expect([code, (await read(files.bytes('b.las'))).count]).toEqual([0, 1])
  })
})

it('an empty LAZ file is still empty', async () => {
  for (const chunks of [[], [{ bytes: Buffer.alloc(4), count: 0 }]]) {
    expect(await read(lazFile(chunks, { chunkSize: 50_000 }))).toMatchObject({
      count: 0,
      warnings: [],
    })
  }
})
