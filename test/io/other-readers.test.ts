import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { writeCloud } from 'pointset/io'
import { Color } from 'three'
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js'
import { PCDLoader } from 'three/addons/loaders/PCDLoader.js'
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js'
import { STLLoader } from 'three/addons/loaders/STLLoader.js'
import { XYZLoader } from 'three/addons/loaders/XYZLoader.js'
import { describe, expect, onTestFinished, test } from 'vitest'
import { lasFile, lines, meshOf, pack, plyHeader, read, textOf, XYZ } from './files.js'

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

describe('an orange triangle from each kind of file', () => {
  const POINTS = [
    [0.1, 0.2, 0.3],
    [1.7, 0, 0],
    [0, 2.9, 0],
  ]
  const ORANGE = [1, 128 / 255, 0]
  const rows = (before, after) =>
    lines(...POINTS.map((point) => `${before}${point.join(' ')} ${after}`))
  const las = (...rgb) =>
    lasFile(
      POINTS.map((point) => [
        ...point.map((v) => Math.round(100 * v)),
        pack('IIHHH', 0, 0, ...rgb),
      ]),
      { format: 2, offset: [0, 0, 0] },
    )
  const channels = ['red', 'green', 'blue'].map((name) => `property uchar ${name}`)
  const files = [
    {
      file: plyHeader('ascii', 'element vertex 3', ...XYZ, ...channels) + rows('', '255 128 0'),
      isFloat32: true,
    },
    {
      file: `FIELDS x y z rgb\nTYPE F F F U\nPOINTS 3\nDATA ascii\n${rows('', 0xff8000)}`,
      isFloat32: true,
    },
    { file: las(255, 128, 0) },
    { file: las(65280, 32768, 0) },
    { file: las(65535, 32896, 0) },
    { file: `${rows('v ', '1 0.501961 0')}f 1 2 3\n` },
    { file: `${rows('v ', '')}#MRGB ${'ffff8000'.repeat(3)}\nf 1 2 3\n` },
    { file: `x y z R G B\n${rows('', '255 128 0')}` },
  ]

  /** Every file in every target. Only PCD needs to be told to round what is not float32. */
  async function conversions(targets) {
    const clouds = await Promise.all(files.map(({ file }) => read(file)))
    return clouds.flatMap((cloud, i) =>
      targets.map(([format, encoding]) => {
        const precision = format === 'pcd' && !files[i].isFloat32 ? 'single' : undefined
        const name = `${i}-${cloud.format}-${encoding}.${format}`
        return { name, format, bytes: writeCloud(cloud, { format, encoding, precision }) }
      }),
    )
  }
  const BOTH = ['ply', 'pcd'].flatMap((format) =>
    ['ascii', 'binary'].map((encoding) => [format, encoding]),
  )
  const near = (values, digits) => values.map((value) => expect.closeTo(value, digits))
  const expected = {
    points: near(POINTS.flat(), 6),
    colors: near(
      POINTS.flatMap(() => ORANGE),
      2,
    ),
  }

  test('is that in three.js', async () => {
    const loaders = {
      ply: (bytes) => new PLYLoader().parse(bytes.buffer),
      pcd: (bytes) => new PCDLoader().parse(bytes.buffer).geometry,
      obj: (bytes) => new OBJLoader().parse(textOf(bytes)).children[0].geometry,
    }
    for (const { name, format, bytes } of await conversions([
      ...BOTH,
      ['pcd', 'compressed'],
      ['obj'],
    ])) {
      // Paint that stays in its comment is for ZBrush and MeshLab.
      if (textOf(bytes).includes('#MRGB')) continue
      const { position, color } = loaders[format](bytes).attributes
      const colors = [0, 1, 2].flatMap((i) =>
        new Color().fromBufferAttribute(color, i).convertLinearToSRGB().toArray(),
      )
      expect({ points: [...position.array], colors }, name).toEqual(expected)
    }
  })

  const FIND = 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("open3d"))'
  const python = ['python3', '/usr/bin/python3'].find(
    (name) => spawnSync(name, ['-c', FIND]).status === 0,
  )
  const LOAD = `
import json, sys, numpy, open3d
flat = lambda values: numpy.asarray(values).ravel().tolist()
clouds = [open3d.io.read_point_cloud(path) for path in sys.argv[1:]]
print(json.dumps([{"points": flat(c.points), "colors": flat(c.colors)} for c in clouds]))`

  test.skipIf(!python)('is that in Open3D', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'pointset-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const written = await conversions([...BOTH, ['pcd', 'compressed']])
    for (const { name, bytes } of written) writeFileSync(join(folder, name), bytes)
    const names = written.map(({ name }) => name)
    const output = execFileSync(python, ['-c', LOAD, ...names], { cwd: folder, encoding: 'utf8' })
    const clouds = JSON.parse(output.trim().split('\n').at(-1))
    for (const [i, name] of names.entries()) expect(clouds[i], name).toEqual(expected)
  })
})
