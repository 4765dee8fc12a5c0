import { List } from 'immutable'
import { directedEdge, edge, HashSet, PointMap, PointSet, point } from 'pointset'
import { loadXxhash } from 'pointset/xxhash'
import { describe, expect, it } from 'vitest'
import startXxhash from 'xxhash-wasm'

const { fingerprint, partition, bytes } = await loadXxhash()
const { h64Raw } = await startXxhash()

// The documented encoding, spelt out in hex.
const xxh64 = (hex) => h64Raw(Buffer.from(hex, 'hex'))
const u64 = (n) => Buffer.from(BigUint64Array.of(BigInt(n)).buffer).toString('hex')
const f64 = (x) => Buffer.from(Float64Array.of(x).buffer).toString('hex')
const text = (string) => u64(string.length) + Buffer.from(string, 'utf16le').toString('hex')
const unordered = (...members) =>
  u64(members.length) + [...BigUint64Array.from(members, xxh64).sort()].map(u64).join('')
const [ONE, TWO] = [`04${f64(1)}`, `04${f64(2)}`]
const POINT = `0c${u64(2)}${f64(1)}${f64(2)}`

describe('fingerprint', () => {
  it.each([
    [undefined, '00'],
    [null, '01'],
    [false, '02'],
    [true, '03'],
    [-0, '040000000000000000'],
    [NaN, '04000000000000f87f'],
    ['a\ud800', `05${u64(2)}610000d8`],
    ['x'.repeat(5000), `05${text('x'.repeat(5000))}`],
    [-12n, `06${text('-12')}`],
    [[1, [2]], `07${u64(2)}${ONE}07${u64(1)}${TWO}`],
    [Buffer.from([1, 2]), `08${text('Uint8Array')}${u64(2)}0102`],
    [new Int8Array(70_000).fill(-1), `08${text('Int8Array')}${u64(70_000)}${'ff'.repeat(70_000)}`],
    [Int16Array.of(-2), `08${text('Int16Array')}${u64(1)}feff`],
    [Int32Array.of(-2), `08${text('Int32Array')}${u64(1)}feffffff`],
    [BigInt64Array.of(-2n), `08${text('BigInt64Array')}${u64(1)}feffffffffffffff`],
    [Float32Array.of(-0, 1.5), `08${text('Float32Array')}${u64(2)}${f64(0)}${f64(1.5)}`],
    [new Date(5), `09${f64(5)}`],
    [{ b: 1, 9: 2, 10: 1 }, `0a${u64(3)}${text('10')}${ONE}${text('9')}${TWO}${text('b')}${ONE}`],
    [new Set([1, 2]), `0b${text('Set')}${unordered(ONE, TWO)}`],
    [new Map([[1, 2]]), `0b${text('Map')}${unordered(`07${u64(2)}${ONE}${TWO}`)}`],
    [new PointSet([[1, 2]]), `0b${text('PointSet')}${unordered(POINT)}`],
    [new PointMap([[[1, 2], 1]]), `0b${text('PointMap')}${unordered(`07${u64(2)}${POINT}${ONE}`)}`],
    [point(1, 2), POINT],
    [edge(2, 1), `0d${unordered(ONE, TWO)}`],
    [directedEdge(2, [1, 2]), `0e${u64(2)}${TWO}${POINT}`],
  ])('follows the documented encoding: %#', (value, hex) => {
    expect(fingerprint(value)).toBe(xxh64(hex))
  })

  it('gives the numbers that people have stored', () => {
    const values = [
      null,
      1.5,
      'abc',
      point(1, 2, 3),
      edge(1, 2),
      { id: 7, tags: ['a'] },
      new PointSet([
        [1, 2],
        [3, 4],
      ]),
    ]
    expect(values.map((value) => fingerprint(value).toString(16))).toEqual([
      '8a4127811b21e730',
      'e61612a10904c397',
      '19b039248f076cbb',
      'a1b3f7e4216dfdd6',
      '6751054316985cdd',
      '625a893a98f489c4',
      '9df01660b25b60cb',
    ])
  })

  it('refuses identities and private hashes, and recovers', () => {
    for (const value of [Symbol(), () => {}, /a/, List([1]), { [Symbol()]: 1 }])
      expect(() => fingerprint([1, value])).toThrow(TypeError)
    const cyclic = []
    cyclic.push(cyclic)
    expect(() => fingerprint(cyclic)).toThrow(/cyclic/)
    expect(fingerprint(1)).toBe(xxh64(ONE))
  })
})

describe('partition', () => {
  const points = Array.from({ length: 600 }, (_, i) => [i / 4, -i, 0])

  it('is the fingerprint of the point, or of its cell, modulo the parts', () => {
    const shards = (list, parts) =>
      list.map((p) => Number(fingerprint(point(...p)) % BigInt(parts)))
    expect([...partition(Float32Array.from(points.flat()), 7)]).toEqual(shards(points, 7))
    expect([...partition(points, 2 ** 32 - 1)]).toEqual(shards(points, 2 ** 32 - 1))
    expect([...partition(points, 7, { voxel: 10 })]).toEqual(
      shards(
        points.map((p) => p.map((x) => Math.floor(x / 10))),
        7,
      ),
    )
  })

  it('refuses a tolerance, which no sharding can honour, and bad parts', () => {
    expect(() => partition(points, 2, { tolerance: 1 })).toThrow(TypeError)
    expect(() => partition(points, 0)).toThrow(RangeError)
  })
})

it('keys a set by long byte arrays', () => {
  const blob = (last) => new Uint8Array(200_000).fill(last, -1)
  expect(new HashSet([blob(1), Buffer.from(blob(1)), blob(2), new Uint8Array(0)], bytes).size).toBe(
    3,
  )
  expect(bytes.hash(blob(1))).not.toBe(bytes.hash(blob(2)))
  expect([
    bytes.equals(blob(1), blob(2)),
    bytes.equals(new Uint8Array(1), new Uint8Array(2)),
  ]).toEqual([false, false])
  expect(() => new HashSet([Uint16Array.of(1)], bytes)).toThrow(TypeError)
})

it('names the field that holds an object with equals but no hashCode', async () => {
  class Money {
    equals = () => true
  }
  const { fingerprint } = await loadXxhash()
  expect(() => fingerprint({ order: { price: new Money() } })).toThrow(/key\.order\.price/)
})
