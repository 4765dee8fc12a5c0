import fc from 'fast-check'
import { expect, it } from 'vitest'
import { distinctFaces, distinctTriangles } from '../../../src/core/bulk/faces.js'

const turns = (face) => face.map((_, i) => `${[...face.slice(i), ...face.slice(0, i)]}`)
const bruteDistinct = (faces) =>
  [...faces.keys()].filter(
    (f) => !faces.slice(0, f).some((face) => turns(face).includes(`${faces[f]}`)),
  )
const facesOf = (vertex, minLength, maxLength) =>
  fc.array(fc.array(vertex, { minLength, maxLength }), { maxLength: 150, size: 'max' })

it('finds the triangles that repeat no earlier one', () => {
  const vertex = fc.constantFrom(0, 1, 2, 2 ** 24 + 1, 2 ** 24, 2 ** 32 - 1)
  const property = fc.property(facesOf(vertex, 3, 3), (faces) => {
    expect([...distinctTriangles(Uint32Array.from(faces.flat()))]).toEqual(bruteDistinct(faces))
  })
  fc.assert(property, { numRuns: 15 })
})

it('finds such polygons, even where they pass a vertex twice', () => {
  const property = fc.property(facesOf(fc.nat(1), 1, 7), (faces) => {
    const offsets = new Uint32Array(faces.length + 1)
    for (const [f, face] of faces.entries()) offsets[f + 1] = offsets[f] + face.length
    const distinct = distinctFaces(Uint32Array.from(faces.flat()), offsets)
    expect([...distinct]).toEqual(bruteDistinct(faces))
  })
  fc.assert(property, { numRuns: 25 })
})
