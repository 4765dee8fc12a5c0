import { writeCloud } from 'pointset/io'
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js'
import { PCDLoader } from 'three/addons/loaders/PCDLoader.js'
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js'
import { STLLoader } from 'three/addons/loaders/STLLoader.js'
import { XYZLoader } from 'three/addons/loaders/XYZLoader.js'
import { expect, test } from 'vitest'
import { meshOf, textOf } from './files.js'

const POSITIONS = [0, 0, 0.5, 2, 0, 0.5, 0, -2, 0.5]
const COLORS = [1, 0, 0, 0, 1, 0, 0, 0, 1]
const NORMALS = [0, 0, -1, 0, 0, -1, 0, 0, -1]
const mesh = {
  ...meshOf(POSITIONS, [[0, 1, 2]]),
  attributes: {
    color: { array: Uint8Array.from(COLORS, (value) => 255 * value), itemSize: 3 },
    normal: { array: Float32Array.from(NORMALS), itemSize: 3 },
  },
}

const valuesOf = ({ attributes }) =>
  Object.fromEntries(
    Object.entries(attributes).map(([name, { array, normalized }]) => [
      name,
      Array.from(array, (value) => (normalized ? value / 255 : value) + 0),
    ]),
  )
const all = { position: POSITIONS, color: COLORS, normal: NORMALS }

test.each(['ascii', 'binary'])('three.js opens %s PLY and STL', (encoding) => {
  const ply = new PLYLoader().parse(writeCloud(mesh, { format: 'ply', encoding }).buffer)
  expect([valuesOf(ply), [...ply.index.array]]).toEqual([all, [0, 1, 2]])
  const stl = new STLLoader().parse(writeCloud(mesh, { format: 'stl', encoding }).buffer)
  expect(valuesOf(stl)).toEqual({ position: POSITIONS, normal: NORMALS })
})

test.each(['ascii', 'binary', 'compressed'])('three.js opens %s PCD', (encoding) => {
  const { geometry } = new PCDLoader().parse(writeCloud(mesh, { format: 'pcd', encoding }).buffer)
  expect(valuesOf(geometry)).toEqual(all)
})

test('three.js opens OBJ and XYZ', () => {
  const [{ geometry }] = new OBJLoader().parse(textOf(writeCloud(mesh, { format: 'obj' }))).children
  expect(valuesOf(geometry)).toEqual(all)
  const colored = { positions: POSITIONS, attributes: { color: mesh.attributes.color } }
  const xyz = new XYZLoader().parse(textOf(writeCloud(colored, { format: 'xyz' })))
  expect(valuesOf(xyz)).toEqual({ position: POSITIONS, color: COLORS })
})
