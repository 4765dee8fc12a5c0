import { dedupe } from 'pointset'
import { expect, it } from 'vitest'

const read = (points, layout) => [...dedupe(points, layout).points]

it('reads a flat array by its layout, with or without padding after the last point', () => {
  for (const make of [(values) => values, (values) => Int8Array.from(values)]) {
    expect(read(make([0, 1, 2, 0, 0, 3, 4]), { dimensions: 2, stride: 4, offset: 1 })).toEqual([
      1, 2, 3, 4,
    ])
    expect(read(make([0, 1, 2, 0, 0, 3, 4, 0]), { dimensions: 2, stride: 4, offset: 1 })).toEqual([
      1, 2, 3, 4,
    ])
    expect(read(make([0, 1, 2, 3]), { offset: 1 })).toEqual([1, 2, 3])
    expect(read(make([]), { offset: 3, stride: 6 })).toEqual([])
    expect(() => read(make([0, 1, 2, 0, 0, 3]), { dimensions: 2, stride: 4, offset: 1 })).toThrow(
      RangeError,
    )
  }
})

it('reads an iterable of any length once', () => {
  function* generate() {
    for (let i = 0; i < 100; i++) yield i % 2 ? [i, 0] : { x: i, y: 0 }
  }
  expect(read(generate())).toEqual([...Array(100).keys()].flatMap((i) => [i, 0]))
})

it.each([
  [[1, 2, 3, 4], undefined, RangeError, /^points.length: .*got 4/],
  [[1, 2, null], undefined, TypeError, /^points\[2\]: expected a number, got null/],
  [
    [
      [1, 2],
      [1, 2, 3],
    ],
    undefined,
    RangeError,
    /^points\[1\]: expected a point of 2 dimensions, got 3/,
  ],
  [[[1, 2]], { dimensions: 3 }, RangeError, /^points\[0\]/],
  [[[1, 2], 5], undefined, TypeError, /^points\[1\]: expected a point/],
  ['123', undefined, TypeError, /^points: /],
  [null, undefined, TypeError, /^points: /],
  [BigInt64Array.of(1n, 2n, 3n), undefined, TypeError, /^points\[0\]/],
  [[1, 2, 3], { stride: 2 }, RangeError, /^stride/],
  [[1, 2, 3], { offset: 4 }, RangeError, /^offset/],
  [[1, 2, 3], { dimensions: 1.5 }, RangeError, /^dimensions/],
  [[1, 2, 3], 3, TypeError, /^options/],
])('refuses bad points or layouts by name: %#', (points, layout, Type, message) => {
  expect(() => read(points, layout)).toThrow(Type)
  expect(() => read(points, layout)).toThrow(message)
})
