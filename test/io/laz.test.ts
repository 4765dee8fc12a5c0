import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { createLazPerf } from 'laz-perf'
import { expect, test } from 'vitest'
import { RangeDecoder, tableReader } from '../../src/io/formats/las/chunk-table.js'
import { readChunks } from '../../src/io/formats/las/chunks.js'
import { readHeader } from '../../src/io/formats/las/header.js'
import { corpus, corpusPath } from '../support/corpus.js'
import { encodeTable, lazChunk, lazFile } from '../support/laz.js'
import { join, pack, read, write } from './files.js'

/** The bytes of zeros that so many points use up. laz-perf's own reader confirms them below. */
const CODE_SIZES = new Map([
  [1, 4],
  [2, 7],
  [3, 10],
  [40, 80],
  [700, 166],
])
const chunkOf = (x, count) => lazChunk([x, 2, 3], count, CODE_SIZES.get(count))
const xsOf = ({ positions }) => [...positions].filter((_, i) => i % 3 === 0)
const expectedXs = (counts) => counts.flatMap((count, x) => new Array(count).fill(x))
const fileOf = (counts, settings) =>
  lazFile(
    counts.map((count, x) => chunkOf(x, count)),
    settings,
  )

test('chunks of varying counts give what laz-perf gives when it reads the table itself', async () => {
  const counts = fc.sample(fc.constantFrom(1, 1, 2, 2, 3, 3, 40, 40, 40, 700), 150)
  const file = fileOf(counts)
  const module = await createLazPerf()
  const [input, point] = [module._malloc(file.length), module._malloc(20)]
  module.HEAPU8.set(file, input)
  const reader = new module.LASZip()
  reader.open(input, file.length)
  const theirs = expectedXs(counts).map(() => {
    reader.getPoint(point)
    return module.HEAP32[point / 4]
  })
  expect(theirs).toEqual(expectedXs(counts))
  expect(xsOf(await read(file))).toEqual(theirs)
})

test('the table gives back any numbers', () => {
  const number = fc.oneof(fc.nat(2), fc.nat(70_000), fc.nat(2 ** 31 - 1))
  fc.assert(
    fc.property(fc.array(fc.tuple(number, number), { maxLength: 400, size: 'max' }), (rows) => {
      const next = tableReader(new RangeDecoder(encodeTable(rows)))
      expect(rows.map(() => [next('count'), next('size')])).toEqual(rows)
    }),
    { numRuns: 15 },
  )
})

test('so does a table long enough for its odds to be halved', () => {
  const steps = fc.sample(fc.constantFrom(0, 0, 0, 1, 1, 2, -1, -3), 40_000)
  const sizes = [1000]
  for (const step of steps) sizes.push(sizes.at(-1) + step)
  const next = tableReader(new RangeDecoder(encodeTable(sizes.map((size) => [size]))))
  expect(sizes.filter((size) => next('size') !== size)).toEqual([])
})

test('a table whose chunks reach past it is refused', async () => {
  const file = fileOf([40], { chunkSize: 40 })
  const place = file.readUInt32LE(96)
  file.writeUInt32LE(file.readUInt32LE(place) - 1, place)
  const cut = Buffer.concat([file.subarray(0, place + 40), file.subarray(place + 41)])
  await expect(read(cut)).rejects.toThrow(/1 chunks in 99 bytes/)
})

test.each([
  ['count', 2, 0],
  ['layer', 1, 2 ** 31],
])('a layered chunk with a wrong %s never reaches the decoder', async (_, count, size) => {
  const bytes = Buffer.from(join(new Uint8Array(30), pack('I', count, size), new Uint8Array(32)))
  const file = lazFile([{ bytes, count: 1 }], { format: 6, compressor: 3, items: [[10, 30, 3]] })
  await expect(read(file)).rejects.toThrow(/70 bytes cannot be 1 points$/)
})

test.each([
  ['of one size', [40, 40, 3], { chunkSize: 40 }],
  ['whose table is named at the end', [40, 2], { chunkSize: 40, isStreamed: true }],
  ['from the unchunked compressor', [700], { compressor: 1 }],
])('chunks %s are read', async (_, counts, settings) => {
  const cloud = await read(fileOf(counts, settings))
  expect([cloud.format, xsOf(cloud), cloud.warnings]).toEqual(['laz', expectedXs(counts), []])
  const { bytes, warnings } = write(cloud, { format: 'las' })
  expect([bytes.length, warnings]).toEqual([227 + 20 * cloud.count, []])
})

test.each([undefined, 3])(
  'a last chunk of no points is passed over (size %s)',
  async (chunkSize) => {
    const file = lazFile([chunkOf(7, 3), { bytes: Buffer.alloc(4), count: 0 }], { chunkSize })
    expect(xsOf(await read(file))).toEqual([7, 7, 7])
  },
)

test('chunks are found past 4 GiB, without reading any', () => {
  const size = 1_500_000_000
  const small = lazFile([], { chunkSize: 50_000, count: 160_000 })
  const start = small.readUInt32LE(96) + 8
  const table = Buffer.concat([
    Buffer.from([0, 0, 0, 0, 4, 0, 0, 0]),
    encodeTable(Array(4).fill([size])),
  ])
  const tableStart = start + 4 * size
  small.writeBigUInt64LE(BigInt(tableStart), start - 8)
  const file = {
    size: tableStart + table.length,
    read: (from, to) =>
      to <= start ? small.subarray(from, to) : table.subarray(from - tableStart, to - tableStart),
  }
  expect(readChunks(file, readHeader(file, expect.unreachable), expect.unreachable).at(-1)).toEqual(
    {
      start: start + 3 * size,
      end: tableStart,
      count: 10_000,
    },
  )
})

test.each([
  [{ items: [[6, 20, 1]] }, /version 1 of the item POINT10/],
  [
    {
      format: 1,
      items: [
        [6, 20, 2],
        [7, 8, 1],
      ],
    },
    /version 1 of the item GPSTIME11/,
  ],
  [{ format: 6, compressor: 3, items: [[10, 30, 4]] }, /version 4 of the item POINT14/],
  [{ format: 6, compressor: 2, items: [[10, 30, 2]] }, /version 2 of the item POINT14/],
  [{ format: 6, compressor: 2, items: [[10, 30, 3]] }, /compressor 2 for point format 6/],
  [
    {
      format: 1,
      items: [
        [6, 20, 2],
        [0, 8, 2],
      ],
    },
    /items POINT10, BYTE for point format 1/,
  ],
  [
    {
      format: 4,
      items: [
        [6, 20, 2],
        [7, 8, 2],
        [9, 29, 1],
      ],
    },
    /waveforms/,
  ],
  [{ compressor: 0 }, /compressor 0/],
  [{ coder: 1 }, /coder 1/],
])('the variant %j is refused by name', async (settings, variant) => {
  const { name, message } = await read(fileOf([40], settings)).catch((error) => error)
  expect([name, message]).toEqual(['FormatError', expect.stringMatching(variant)])
  expect(message).toMatch(/cannot be decoded: decompress it/)
})

test.each([
  [[40], { chunkSize: 1000, count: 700 }, /cannot be 700 points: the file is damaged/],
  [[700], { chunkSize: 1000, count: 40 }, /cannot be 40 points: the file is damaged/],
  [[40], { compressor: 1, count: 700 }, /cannot be 700 points/],
  [[40, 40], { chunkSize: 40, count: 40 }, /more chunks than/],
  [[40, 40], { chunkSize: 40, count: 81 }, /cannot be 81 points/],
  [[40, 40], { count: 79 }, /cannot be 79 points/],
  [[1], { chunkSize: 4e9, count: 4e9 }, /24 bytes cannot be 4000000000 points/],
])('a count that chunks of %j do not have is refused: %j', (counts, settings, message) =>
  expect(read(fileOf(counts, settings))).rejects.toThrow(message),
)

test('a file whose writer stopped early is refused as such', async () => {
  const file = fileOf([40], { chunkSize: 40 })
  await expect(read(file.subarray(0, -20))).rejects.toThrow(/ends before its table/)
  file.writeUInt32LE(file.readUInt32LE(96), file.readUInt32LE(96))
  await expect(read(file)).rejects.toThrow(/writer stopped/)
})

test.skipIf(!corpus)(
  'a file from another program has the bounds that its header states',
  async () => {
    const file = readFileSync(corpusPath('laspy-evlr-v14-f6.laz'))
    const bounds = (bytes) => [
      ...new Float64Array(Uint8Array.from(bytes.subarray(179, 227)).buffer),
    ]
    expect(bounds(write(await read(file)).bytes)).toEqual(
      bounds(file).map((bound) => expect.closeTo(bound, 6)),
    )
  },
)

test('damage inside a chunk does not pass for points', async () => {
  const chunk = chunkOf(1, 700)
  chunk.bytes[30] ^= 16
  await expect(read(lazFile([chunk]))).rejects.toThrow(/damaged|malformed/)
})

test('a cloud read from LAZ is written as LAS by default', async () => {
  const written = await read(write(await read(fileOf([2, 3]))).bytes)
  expect([written.format, xsOf(written)]).toEqual(['las', expectedXs([2, 3])])
})

test('a chunk size of 0 means that the chunks vary', async () => {
  expect(xsOf(await read(fileOf([2, 3], { chunkSize: 0 })))).toEqual(expectedXs([2, 3]))
})
