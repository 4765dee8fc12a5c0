import { describe, expect, test } from 'vitest'
import {
  binaryStl,
  facesOf,
  lasFile,
  lines,
  plyHeader,
  read,
  TETRAHEDRON,
  XYZ,
} from '../io/files.js'
import { folder } from './command.js'
import { geoKeys } from './systems.js'

const onAxis = (...xs) => lines(...xs.map((x) => `${x} 0 0`))

describe('dedupe', () => {
  const scan = onAxis('0.0', 0.8, 'nan', '-0', 1.6, 'nan', 0.8)

  test('only reports, without an output', async () => {
    const files = folder({ 'a.xyz': scan })
    expect(await files.run('dedupe @a.xyz')).toEqual({
      code: 0,
      stdout: 'read 7, kept 4, removed 3; 2 not finite\n',
      stderr: '',
    })
    expect(files.names()).toEqual(['a.xyz'])
  })

  test.each([
    ['--tolerance 0', ['0.0', 0.8, 'nan', 1.6]],
    ['--drop-nonfinite', ['0.0', 0.8, 1.6]],
    ['--tolerance 1', ['0.0', 'nan', 1.6]],
    ['--voxel 2', ['0.0', 'nan']],
  ])('%s keeps the first rows as they were', async (flags, kept) => {
    const files = folder({ 'a.xyz': scan })
    const report = await files.report(`dedupe @a.xyz -o @b.xyz ${flags}`)
    expect(report).toEqual({ read: 7, kept: kept.length, removed: 7 - kept.length, nonFinite: 2 })
    expect(files.text('b.xyz')).toBe(onAxis(...kept))
  })

  test('welds a tetrahedron to 4 vertices, 6 edges and no boundary', async () => {
    const files = folder({ 'a.stl': binaryStl(TETRAHEDRON) })
    expect(await files.report('dedupe @a.stl -o @b.ply')).toMatchObject({
      kept: 4,
      droppedFaces: 0,
    })
    const closed = { distinct: 4, faces: 4, edges: 6, boundaryEdges: 0, nonManifoldEdges: 0 }
    expect(await files.report('info @a.stl')).toMatchObject({ points: 12, ...closed })
    expect(await files.report('info @b.ply')).toMatchObject({ points: 4, ...closed })
    await files.report('dedupe @a.stl -o @c.stl')
    expect(files.bytes('c.stl')).toEqual(binaryStl(TETRAHEDRON))
  })

  test('a welded polygon loses corners with their texture, and a collapsed one goes', async () => {
    const vertices = ['v 0 0 0', 'v 0.001 0 0', 'v 1 0 0', 'v 0 1 0', 'v 9 9 9']
    const texture = ['vt 0 0', 'vt 0 1', 'vt 1 0', 'vt 1 1']
    const faces = ['f 1/1 2/2 3/3 4/4', 'f 1 2 3', 'f 2/1 3/2 4/3 1/4', 'f 1 3 2 3']
    const files = folder({ 'a.obj': lines(...vertices, ...texture, ...faces) })
    const report = await files.report('dedupe @a.obj --tolerance 0.01 -o @b.obj')
    expect(report).toEqual({ read: 5, kept: 4, removed: 1, nonFinite: 0, droppedFaces: 2 })
    expect(files.text('b.obj')).toBe(
      lines(...vertices.toSpliced(1, 1), ...texture, 'f 1/1 2/3 3/4', 'f 1/1 2/2 3/3'),
    )
  })

  test('welding warns of attributes that differ, and keeps those of faces', async () => {
    const header = (count) =>
      plyHeader(
        'ascii',
        `element vertex ${count}`,
        ...XYZ,
        'property uchar red',
        'element face 1',
        'property list uchar int vertex_indices',
        'property list uchar float texcoord',
      )
    const vertices = ['0 0 0 1', '1 0 0 1', '1 0 0 2', '0 1 0 1', '0 0 0 1']
    const files = folder({ 'a.ply': header(5) + lines(...vertices, '4 0 1 2 3 8 0 0 1 1 2 2 3 3') })
    const { stderr } = await files.run('dedupe @a.ply -o @b.ply')
    expect(stderr).toMatch(
      /^pointset: warning: a.ply: 1 welded vertex had attributes that differ.*\n$/,
    )
    expect(files.text('b.ply')).toBe(
      header(3) + lines('0 0 0 1', '1 0 0 1', '0 1 0 1', '3 0 1 2 6 0 0 1 1 3 3'),
    )
  })

  test('a face goes with a vertex that is not finite', async () => {
    const files = folder({
      'a.obj': lines('v nan 0 0', 'v 0 0 0', 'v 1 0 0', 'v 0 1 0', 'f 1 2 3', 'f 2 3 4'),
    })
    expect(await files.report('dedupe @a.obj --drop-nonfinite -o @b.obj')).toMatchObject({
      droppedFaces: 1,
    })
    expect(facesOf(await read(files.bytes('b.obj')))).toEqual([[0, 1, 2]])
  })

  test('a file of many chunks comes out whole, in UTF-16 too', async () => {
    const rows = Array.from({ length: 30_000 }, (_, i) => `${i} 0 0 ${'é😀'.repeat(6)}`)
    const file = Buffer.from(`\ufeff${lines(...rows)}`, 'utf16le')
    const files = folder({ 'a.txt': file })
    await files.report('dedupe @a.txt -o @b.txt')
    expect(file.equals(files.bytes('b.txt'))).toBe(true)
  })
})

describe('set operations', () => {
  test.each([
    ['intersect', '', [2]],
    ['subtract', '', [1, 3]],
    ['union', '', [1, 2, 3, '3.05', 4]],
    ['intersect', ' --tolerance 0.1', [2, 3]],
    ['subtract', ' --voxel 1', [1]],
    ['union', ' --tolerance 0.1', [1, 2, 3, 4]],
  ])('%s%s', async (operation, flags, kept) => {
    const files = folder({ 'a.xyz': onAxis(1, 2, 1, 3).trim(), 'b.xyz': onAxis('2.0', 3.05, 4) })
    const report = await files.report(`${operation} @a.xyz @b.xyz -o @c.xyz${flags}`)
    expect(report).toEqual({ readA: 4, readB: 3, kept: kept.length })
    expect(files.text('c.xyz').trim()).toBe(onAxis(...kept).trim())
  })

  test('a triangle soup keeps the faces whose corners all stay', async () => {
    const files = folder({ 'a.stl': binaryStl(TETRAHEDRON), 'b.xyz': '0 0 0\n' })
    await files.report('subtract @a.stl @b.xyz -o @c.stl')
    expect([...(await read(files.bytes('c.stl'))).positions]).toEqual(TETRAHEDRON[3])
  })
})

describe('info', () => {
  test('bounds and distinct points leave out what is not finite', async () => {
    const files = folder({ 'a.xyz': '1 5 -3\n4 2 6\n1 5 -3\n9 inf 9\n', 'b.xyz': 'nan 0 0\n' })
    expect(await files.report('info @a.xyz')).toEqual({
      format: 'xyz',
      points: 4,
      nonFinite: 1,
      distinct: 2,
      bounds: { min: [1, 2, -3], max: [4, 5, 6] },
      attributes: [],
      columns: [1, 2, 3],
    })
    expect((await files.run('info @a.xyz')).stdout).toBe(
      lines(
        'format      xyz',
        'points      4',
        'not finite  1',
        'distinct    2',
        'min         1 2 -3',
        'max         4 5 6',
        'columns     1, 2, 3',
      ),
    )
    expect((await files.report('info @b.xyz')).bounds).toBeNull()
  })

  test('shows how files were read, and leaves out of JSON what they disagree on', async () => {
    const files = folder({
      'a.csv': 'id,Northing,Easting,Elev,code\n1,2,3,4,oak\n',
      'b.las': lasFile([[1, 2, 3]], { vlrs: [geoKeys(25832)] }),
      'c.las': lasFile([[1, 2, 3]], { offset: [0, 0, 0] }),
    })
    expect(await files.report('info @a.csv')).toMatchObject({
      attributes: ['id'],
      columns: ['Easting', 'Northing', 'Elev'],
    })
    const scale = [0.01, 0.01, 0.01]
    expect(await files.report('info @b.las')).toMatchObject({
      attributes: expect.arrayContaining(['intensity', 'classification']),
      scale,
      offset: [500000, 5400000, 0],
      crs: expect.stringContaining('25832'),
    })
    const both = await files.report('info @b.las @c.las')
    expect([both.scale, both.offset]).toEqual([scale, undefined])
    const { stdout } = await files.run('info @a.csv @b.las @c.las')
    expect(stdout).toMatch(/^format +csv, las\nfiles +3\npoints +3\n/)
    expect(stdout).toMatch(/^attributes +id, intensity, /m)
    expect(stdout).toMatch(/^scale +0.01 0.01 0.01\noffset +500000 5400000 0; 0 0 0\ncrs .*25832/m)
  })

  test('edges are the sides of polygons, those of collapsed ones too', async () => {
    const vertices = ['v 0 0 0', 'v 1 0 0', 'v 1 1 0', 'v 0 1 0', 'v 1 0 0']
    const files = folder({ 'a.obj': lines(...vertices, 'f 1 2 3 4', 'f 1 2 5') })
    expect(await files.report('info @a.obj')).toMatchObject({
      faces: 2,
      edges: 4,
      boundaryEdges: 3,
      nonManifoldEdges: 1,
    })
  })

  test('a signature outweighs the name, and a flag both', async () => {
    const files = folder({ 'a.txt': lasFile([[1, 2, 3]]), 'b.dat': 'P1:1,5:2\n' })
    expect((await files.report('info @a.txt')).format).toBe('las')
    expect(
      await files.report('info @b.dat --format csv --delimiter : --columns 3,2 --decimal ,'),
    ).toMatchObject({
      format: 'csv',
      bounds: { min: [2, 1.5, 0] },
    })
  })
})
