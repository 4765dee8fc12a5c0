import { inspect } from 'node:util'
import fc from 'fast-check'
import { Point, point } from 'pointset'
import { expect, it } from 'vitest'

it('reads every spelling', () => {
  for (const spelling of [
    [1, 2, 3],
    Uint8Array.of(1, 2, 3),
    { x: 1, y: 2, z: 3, w: 4 },
    point(1, 2, 3),
  ]) {
    expect(Point.from(spelling)).toEqual(point(1, 2, 3))
  }
  expect({ ...Point.from({ x: 1, y: 2 }) }).toMatchObject({ x: 1, y: 2, z: 0, dimensions: 2 })
})

it('refuses what is no point', () => {
  for (const value of [
    null,
    5,
    'xy',
    { x: 1 },
    { x: 1, y: 2, z: null },
    [1n],
    BigInt64Array.of(1n),
    new DataView(new ArrayBuffer(8)),
  ]) {
    expect(() => Point.from(value)).toThrow(TypeError)
  }
  expect(() => point(1, '2')).toThrow(new TypeError('coordinates[1]: expected a number, got "2"'))
  expect(() => point()).toThrow(RangeError)
  expect(() => Point.from(Array(1025).fill(0))).toThrow(RangeError)
  expect(() => point(1, 2).add([1, 2, 3])).toThrow(RangeError)
})

it('cannot be changed, and shows its data to deep equality', () => {
  const p = point(1, 2, 3, 4)
  expect(() => Object.assign(p, { x: 5 })).toThrow(TypeError)
  expect(Object.values(p).every(Object.isFrozen)).toBe(true)
  expect(p).not.toEqual(point(1, 2, 3, 5))
  expect(['length' in p, p.valueOf() === p]).toEqual([false, true])
})

it('gives its coordinates in every form', () => {
  const p = point(1, 2, 3, 4)
  expect([[...p], p.toJSON(), `${p}`, inspect(p)]).toEqual([
    [1, 2, 3, 4],
    [1, 2, 3, 4],
    '(1, 2, 3, 4)',
    'Point(1, 2, 3, 4)',
  ])
  for (const axis of [0, 3, 4, -1, -4, -5, 1.5, NaN]) expect(p.at(axis)).toBe([1, 2, 3, 4].at(axis))
  expect([point(7).at(1), point(7).toArray()]).toEqual([undefined, [7]])
})

it('does arithmetic', () => {
  const p = point(3, 0, -4)
  expect([
    p.add([1, 2, 3]),
    p.subtract({ x: 1, y: 2, z: 3 }),
    p.scale(2),
    p.negate(),
    p.normalize(),
  ]).toEqual([
    point(4, 2, -1),
    point(2, -2, -7),
    point(6, 0, -8),
    point(-3, 0, 4),
    point(0.6, 0, -0.8),
  ])
  expect([p.dot([1, 2, 3]), p.norm(), p.manhattanTo([0, 1, 0]), p.distanceTo([3, 12, 1])]).toEqual([
    -9, 5, 8, 13,
  ])
  expect(() => point(0, 0).normalize()).toThrow(RangeError)
})

it('measures by the plain formula, and rescales only at the extremes', () => {
  const coordinate = fc
    .double({ min: -1e9, max: 1e9, noNaN: true })
    .filter((x) => Math.abs(x) > 1e-9)
  const property = fc.property(coordinate, coordinate, coordinate, (x, y, z) => {
    const plain = Math.sqrt(x * x + y * y + z * z)
    for (const scale of [1, 2 ** 700, 2 ** -700, 2 ** -500])
      expect(point(x, y, z).scale(scale).norm()).toBe(plain * scale)
  })
  fc.assert(property)
  expect([
    point(5e-324, 0).norm(),
    point(1e308).distanceTo([-1e308]),
    point(NaN, Infinity).norm(),
  ]).toEqual([5e-324, Infinity, NaN])
  for (const x of [1.7e308, 5e-324]) expect(point(x, x).normalize().x).toBeCloseTo(Math.SQRT1_2, 14)
})

it('equals only a Point of the same coordinates', () => {
  expect(point(-0, NaN, 1, NaN).equals(point(0, NaN, 1, NaN))).toBe(true)
  expect(point(-0, NaN, 1, NaN).hashCode()).toBe(point(0, NaN, 1, NaN).hashCode())
  for (const other of [[1, 2], { x: 1, y: 2 }, point(1, 2, 0), point(1, 3), null])
    expect(point(1, 2).equals(other)).toBe(false)
  expect(point(1, 2, 3, 4).equals(point(1, 2, 3, 5))).toBe(false)
})

it('sorts lexicographically, with NaN last', () => {
  const sorted = [
    point(-Infinity, 5),
    point(1),
    point(1, 2),
    point(1, 10),
    point(1, NaN),
    point(NaN, 0),
    point(NaN, 1),
  ]
  for (const [i, p] of sorted.entries())
    for (const [j, q] of sorted.entries()) expect(Point.compare(p, q)).toBe(Math.sign(i - j))
})
