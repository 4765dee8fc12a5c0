import assert from 'node:assert/strict'
import fc from 'fast-check'
import { dedupeEdges, meshEdges, weld } from 'pointset'
import { describe, expect, it } from 'vitest'
import { bruteDedupe } from '../support/brute-force.js'

const RED = [1, 0, 0]
const BLUE = [0, 0, 1]
const colours = (...list) => [{ array: list.flat(), itemSize: 3, normalized: false }]

describe('weld', () => {
  it('drops a triangle that collapses', () => {
    const { index, indices, droppedFaces } = weld([0, 0, 0, 0.001, 0, 0, 0, 1, 0], {
      tolerance: 0.01,
    })
    expect([index.length, indices.length, droppedFaces]).toEqual([2, 0, 1])
  })

  it('keeps a seam where attributes differ', () => {
    const soup = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, -1, 0]
    expect(weld(soup).index.length).toBe(5)
    expect(weld(soup, { attributes: colours(RED, RED, RED, BLUE, BLUE, BLUE) }).index.length).toBe(
      6,
    )
  })

  it('snaps positions whatever their attributes', () => {
    const { positions, index } = weld([0, 0, 0, 0.8, 0, 0, 0.8, 0, 0], {
      tolerance: 1,
      attributes: colours(RED, RED, BLUE),
    })
    expect([[...index], [...positions]]).toEqual([
      [0, 2],
      [0, 0, 0, 0, 0, 0],
    ])
  })

  it('closes a tetrahedron', () => {
    const corners = [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ]
    const { index, indices } = weld([0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3].map((i) => corners[i]))
    expect([index.length, [...meshEdges(indices).counts]]).toEqual([4, [2, 2, 2, 2, 2, 2]])
  })

  it('agrees with brute force', () => {
    const vertex = fc.tuple(...[9, 3, 0, 1, 1, 1, 1].map((max) => fc.nat(max)))
    const faces = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat()), { maxLength: 30 })
    const property = fc.property(
      fc.array(vertex, { minLength: 1, maxLength: 120, size: 'max' }),
      faces,
      fc.nat(2),
      (vertices, raw, tolerance) => {
        const points = vertices.map((v) => v.slice(0, 3))
        const triangles = raw.map((face) => face.map((corner) => corner % vertices.length))
        const places = bruteDedupe(points, { tolerance })
        const { index, inverse } = bruteDedupe(
          vertices.map((v, i) => [places.inverse[i], ...v.slice(3)]),
          {},
        )
        const whole = triangles.filter(
          (face) => new Set(face.map((corner) => places.inverse[corner])).size === 3,
        )
        const attributes = [
          { array: vertices.flatMap((v) => v.slice(3, 6)), itemSize: 3 },
          { array: Uint8Array.from(vertices, (v) => v[6]), itemSize: 1 },
        ]
        assert.deepEqual(
          weld(Float32Array.from(points.flat()), {
            indices: triangles.flat(),
            tolerance,
            attributes,
          }),
          {
            positions: Float32Array.from(
              index.flatMap((i) => points[places.index[places.inverse[i]]]),
            ),
            indices: Uint32Array.from(whole.flat(), (corner) => inverse[corner]),
            index: Uint32Array.from(index),
            inverse: Uint32Array.from(inverse),
            droppedFaces: triangles.length - whole.length,
          },
        )
      },
    )
    fc.assert(property, { numRuns: 40 })
  })

  it.each([
    [{ indices: [0, 1, 3] }, /^indices\[2\]: expected an integer from 0 to 2, got 3/],
    [{ indices: [0, 1] }, /^indices.length/],
    [{ attributes: colours(RED, RED) }, /^attributes\[0\].array.length: expected 9, got 6/],
    [{ tolerance: -1 }, /^tolerance/],
    [{ offset: 3 }, /^positions: expected three points per triangle/],
  ])('refuses %j', (options, message) => {
    expect(() => weld(new Float32Array(9), options)).toThrow(RangeError)
    expect(() => weld(new Float32Array(9), options)).toThrow(message)
  })
})

describe('edges', () => {
  it('are deduped as brute force would, and keep their first direction', () => {
    const end = fc.oneof(
      fc.nat(8),
      fc.constantFrom(2 ** 32 - 1, 2 ** 31, 2 ** 24 + 1, 2 ** 24, 0x7fc00000, 0x7fc00001),
    )
    const property = fc.property(
      fc.array(fc.tuple(end, end), { maxLength: 150, size: 'max' }),
      fc.boolean(),
      (pairs, directed) => {
        const expected = bruteDedupe(
          pairs.map((pair) => (directed ? pair : pair.toSorted())),
          {},
        )
        const { edges, index, inverse } = dedupeEdges(pairs.flat(), { directed })
        assert.deepEqual({ index: [...index], inverse: [...inverse] }, expected)
        assert.deepEqual(
          [...edges],
          expected.index.flatMap((i) => pairs[i]),
        )
      },
    )
    fc.assert(property, { numRuns: 40 })
  })

  it('of a mesh include the sides of a collapsed face whose ends differ', () => {
    expect(meshEdges([0, 1, 2, 1, 1, 0])).toEqual({
      edges: Uint32Array.of(0, 1, 1, 2, 2, 0),
      counts: Uint32Array.of(3, 1, 1),
    })
  })

  it('must be whole pairs of vertex numbers', () => {
    for (const pairs of [[1], [1, -1], [1, 0.5], [1, 2 ** 32]])
      expect(() => dedupeEdges(pairs)).toThrow(RangeError)
    expect(() =>
      dedupeEdges([
        [1, 2],
        [3, 4],
      ]),
    ).toThrow(TypeError)
  })
})
