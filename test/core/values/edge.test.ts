import { directedEdge, edge, point } from 'pointset'
import { expect, it } from 'vitest'

it.each([
  [1, 2],
  ['a', 1],
  [[0, 1], { x: 2, y: 3 }],
  [NaN, -0],
])('is the same from either end: %j', (a, b) => {
  expect([edge(a, b).equals(edge(b, a)), edge(a, b).hashCode() === edge(b, a).hashCode()]).toEqual([
    true,
    true,
  ])
  expect(directedEdge(a, b).equals(directedEdge(b, a))).toBe(false)
  expect(directedEdge(a, b).hashCode()).not.toBe(directedEdge(b, a).hashCode())
  expect([edge(a, b).equals(directedEdge(a, b)), edge(a, b).equals([a, b])]).toEqual([false, false])
})

it('keeps a frozen copy of its ends as given', () => {
  const end = [3, 4]
  const e = edge(end, 'b')
  end[0] = 0
  expect([[...e], e.toJSON(), `${e}`, `${directedEdge(2, 1)}`]).toEqual([
    [point(3, 4), 'b'],
    [[3, 4], 'b'],
    '(3, 4) -- "b"',
    '2 -> 1',
  ])
  expect(Object.isFrozen(e)).toBe(true)
})

it('gives the other end', () => {
  expect([edge([1, 2], 5).other({ x: 1, y: 2 }), edge(1, 5).other(5), edge(1, 1).other(1)]).toEqual(
    [5, 1, 1],
  )
  expect(() => edge(1, 2).other('1')).toThrow(RangeError)
})

it('refuses what is no vertex, and what JSON cannot hold', () => {
  expect(() => edge(1, null)).toThrow(/^b: expected a vertex/)
  expect(() => edge([1, 'y'], 1)).toThrow(/^a\[1\]: expected a number/)
  expect(() => JSON.stringify(edge(1, NaN))).toThrow(RangeError)
})
