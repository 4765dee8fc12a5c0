import assert from 'node:assert/strict'
import fc from 'fast-check'
import { dedupeEdges, meshEdges, weld } from 'pointset'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { BoxTree } from '../../../src/core/bulk/weld/box-tree.js'
import { bruteDedupe, matches, scenes } from '../../support/brute-force.js'

const RED = [1, 0, 0]
const BLUE = [0, 0, 1]
const colours = (...list) => [{ array: list.flat(), itemSize: 3, normalized: false }]

function bruteWeld(points, columns, triangles, { tolerance, dropRepeatedFaces }) {
  const places = bruteDedupe(points, { tolerance })
  const place = places.inverse
  const index = []
  const inverse = points.map((_, i) => {
    const agrees = (k) =>
      columns.every((column) => matches(column.values[k], column.values[i], column))
    const kept = index.findIndex((k) => place[k] === place[i] && agrees(k))
    return kept >= 0 ? kept : index.push(i) - 1
  })
  const welded = triangles.map((face) => face.map((corner) => inverse[corner]))
  const isRepeat = (f) =>
    welded
      .slice(0, f)
      .some(([a, b, c]) => ` ${[a, b, c, a, b].join(' ')} `.includes(` ${welded[f].join(' ')} `))
  const faces = [...triangles.keys()].filter(
    (f) =>
      new Set(triangles[f].map((corner) => place[corner])).size === 3 &&
      !(dropRepeatedFaces && isRepeat(f)),
  )
  return {
    positions: Float32Array.from(index.flatMap((i) => points[places.index[place[i]]])),
    indices: Uint32Array.from(faces.flatMap((f) => welded[f])),
    faces: Uint32Array.from(faces),
    index: Uint32Array.from(index),
    inverse: Uint32Array.from(inverse),
    droppedFaces: triangles.length - faces.length,
  }
}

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

  it('drops a repeated triangle from any corner, but not its other side', () => {
    const indices = [0, 1, 2, 0, 0, 1, 1, 2, 0, 2, 1, 0, 3, 1, 2]
    const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0]
    expect([...weld(positions, { indices }).faces]).toEqual([0, 2, 3, 4])
    const welded = weld(positions, { indices, dropRepeatedFaces: true })
    expect([[...welded.faces], [...welded.indices], welded.droppedFaces]).toEqual([
      [0, 3],
      [0, 1, 2, 2, 1, 0],
      3,
    ])
  })

  it('agrees with brute force', () => {
    const property = fc.property(fc.noShrink(scenes(fc.integer({ min: 1, max: 4 }))), (scene) => {
      const { pick } = scene
      const count = pick([1, 9, 90, 250])
      const some = (length, make) => Array.from({ length }, make)
      const side = [...Array(pick([1, 2, 4])).keys()]
      const points = some(count, () => [pick(side), pick(side), 0])
      const columns = [
        { values: some(count, () => scene.point()), tolerance: pick([0, 1, 1]) * scene.radius() },
        { values: some(count, () => [pick([0, 1, 2])]), tolerance: pick([0, 1, 2]) },
      ]
      const corner = () => pick([...Array(Math.min(count, 7)).keys()])
      const triangles = some(40, () => some(3, corner))
      const options = { tolerance: pick([0, 0, 1]), dropRepeatedFaces: pick([true, false]) }
      const attributes = columns.map(({ values, tolerance }) => ({
        array: pick([Float64Array, Array]).from(values.flatMap((value) => [9, ...value])),
        itemSize: values[0].length,
        stride: values[0].length + 1,
        offset: 1,
        tolerance,
      }))
      assert.deepEqual(
        weld(Float32Array.from(points.flat()), {
          ...options,
          indices: triangles.flat(),
          attributes,
        }),
        bruteWeld(points, columns, triangles, options),
      )
    })
    fc.assert(property, { numRuns: 150 })
  })

  it.each([
    ['around a cone', (i) => [Math.cos(i / 1000), Math.sin(i / 1000), 1], 6000],
    ['in a chain of near neighbours', (i) => [i * 0.6e-4, 0, 1], 3000],
    ['that are not finite', (i) => [NaN, i * 1e-9, 1], 6000],
  ])('looks at few pairs of normals at one position, %s', (_, normalOf, kept) => {
    const array = Array.from({ length: 6000 }, (_, i) => normalOf(i)).flat()
    const forEachNear = vi.spyOn(BoxTree.prototype, 'forEachNear')
    onTestFinished(() => forEachNear.mockRestore())
    const { index } = weld(new Float32Array(18_000), {
      attributes: [{ array, itemSize: 3, tolerance: 1e-4 }],
    })
    expect(index.length).toBe(kept)
    const leaves = forEachNear.mock.calls.filter(([, , node]) => node && !node.split)
    const offered = leaves.reduce((sum, [, , { start, end }]) => sum + end - start, 0)
    expect(offered / kept).toBeGreaterThanOrEqual(1)
    expect(offered / kept).toBeLessThan(20)
  })

  it.each([
    [{ indices: [0, 1, 3] }, /^indices\[2\]: expected an integer from 0 to 2, got 3/],
    [{ indices: [0, 1] }, /^indices.length/],
    [{ attributes: colours(RED, RED) }, /^attributes\[0\].array.length: expected 9, got 6/],
    [{ tolerance: -1 }, /^tolerance/],
    [
      { attributes: [{ array: [1, 2, 3], itemSize: 1, tolerance: -1 }] },
      /^attributes\[0\].tolerance/,
    ],
    [{ attributes: [{ array: [1, 2, 3], itemSize: 2, stride: 1 }] }, /^attributes\[0\].stride/],
    [
      { attributes: [{ array: new Int8Array(8), itemSize: 1, stride: 2 }] },
      /^attributes\[0\]: expected 3 vertices, as there are positions, got 4/,
    ],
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
