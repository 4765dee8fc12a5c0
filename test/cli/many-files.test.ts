import {
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { binaryStl, facesOf, lasFile, lines, read, TETRAHEDRON, textOf } from '../io/files.js'
import { onePointLaz } from '../support/laz.js'
import { folder } from './command.js'

const onAxis = (...xs) => lines(...xs.map((x) => `${x} 0 0`))
const TILES = { 'in/a.xyz': onAxis(1, 2, 1), 'in/B.xyz': onAxis(2, 3), 'in/c.xyz': onAxis(3, 1, 4) }
const snapshot = (files) =>
  files.names().map((name) => [name, /\./.test(name) ? files.text(name) : 'a folder'])

afterEach(() => vi.restoreAllMocks())

describe('several inputs', () => {
  test('a folder stands for its files of known formats, in code-unit order', async () => {
    const files = folder({ ...TILES, 'in/notes.md': 'no', 'in/deeper.xyz/d.xyz': onAxis(9) })
    expect(await files.report('dedupe @in -o @all.xyz')).toEqual({
      read: 8,
      kept: 4,
      removed: 4,
      nonFinite: 0,
      files: [
        { path: files.path('in/B.xyz'), read: 2, kept: 2 },
        { path: files.path('in/a.xyz'), read: 3, kept: 1 },
        { path: files.path('in/c.xyz'), read: 3, kept: 1 },
      ],
    })
    expect(files.text('all.xyz')).toBe(onAxis(2, 3, 1, 4))
    const { files: listed } = await files.report('info @in/deeper.xyz')
    expect(listed).toEqual([{ path: files.path('in/deeper.xyz/d.xyz'), read: 1, kept: 1 }])
  })

  test('a folder skips the `._` files of macOS', async () => {
    const files = folder({ 'in/a.xyz': onAxis(1, 2), 'in/._a.xyz': '\0\x05\x16\x07' })
    expect(await files.run('dedupe @in -o @b.xyz')).toMatchObject({ code: 0, stderr: '' })
    expect(files.text('b.xyz')).toBe(onAxis(1, 2))
  })

  test.each([
    ['control.csv', 'x,y,z\n1,2,3\n', 0],
    ['readme.txt', 'Flown in May.\n', 1],
  ])('a folder of tiles that also holds %s gets a warning', async (name, text, exitCode) => {
    const files = folder({ 'in/a.xyz': onAxis(1), 'in/b.xyz': onAxis(2), [`in/${name}`]: text })
    const { code, stderr } = await files.run('dedupe @in')
    expect(stderr).toContain(`warning: in: the folder mixes formats (a.xyz, ${name})`)
    expect(code).toBe(exitCode)
  })

  test('are one cloud, in the order given', async () => {
    const files = folder({ ...TILES, 'n.xyz': 'nan 0 0\n0 -5 0\n' })
    const { stdout } = await files.run('dedupe @in/c.xyz @in/a.xyz --tolerance 1 -o @all.xyz')
    expect([stdout, files.text('all.xyz')]).toEqual([
      'read 6 from 2 files, kept 2, removed 4\n',
      onAxis(3, 1),
    ])
    expect(await files.report('info @in @n.xyz')).toMatchObject({
      points: 10,
      distinct: 5,
      nonFinite: 1,
      bounds: { min: [0, -5, 0], max: [4, 0, 0] },
    })
    await files.report('dedupe @in @n.xyz --drop-nonfinite --keep last -o @last.xyz')
    expect(files.text('last.xyz')).toBe(`${onAxis(2, 3, 1, 4)}0 -5 0\n`)
  })

  test('a union matches each operand against the survivors so far', async () => {
    const operands = {
      'a.xyz': onAxis(0),
      'b.xyz': onAxis(1, 5, 5.5),
      'c.xyz': onAxis(2, 6.5, 2.5),
    }
    const files = folder(operands)
    expect(await files.report('union @a.xyz @b.xyz @c.xyz --tolerance 1 -o @d.xyz')).toMatchObject({
      readA: 1,
      readB: 6,
      files: [{ kept: 1 }, { kept: 2 }, { kept: 2 }],
    })
    expect(files.text('d.xyz')).toBe(onAxis(0, 5, 5.5, 2, 2.5))
  })

  test('a file that gives no point has no say in the layout', async () => {
    const files = folder({
      'a.xyz': onAxis('1.0'),
      'b.csv': 'x,y,z,i\n1,0,0,7\n',
      'c.xyz': onAxis('2.0'),
    })
    expect((await files.run('dedupe @a.xyz @b.csv @c.xyz -o @d.xyz')).stderr).toBe('')
    expect(files.text('d.xyz')).toBe(onAxis('1.0', '2.0'))
  })

  test('meshes are welded across files, past one that gives nothing', async () => {
    const triangle = (y) => lines('v 0 0 0', 'v 1 0 0', `v 0 ${y} 0`, 'f 1 2 3', 'l 2 3')
    const files = folder({ 'a.obj': triangle(1), 'b.xyz': onAxis(0), 'c.obj': triangle(-1) })
    await files.report('dedupe @a.obj @b.xyz @c.obj -o @d.obj')
    expect(files.text('d.obj')).toBe(triangle(1) + lines('v 0 -1 0', 'f 1 2 4', 'l 2 4'))
    expect(await files.report('info @a.obj @c.obj')).toMatchObject({ edges: 5, boundaryEdges: 4 })
  })
})

describe('--out-dir', () => {
  test('gives each input its survivors, under its own name and in its own format', async () => {
    const files = folder({
      'a.csv': 'x,y,z\n1,0,0\n',
      'b.xyz.gz': gzipSync(onAxis(1, 2)),
      'c.dat': onAxis(2, 3),
      'd.laz': onePointLaz(),
    })
    await files.report('dedupe @a.csv @b.xyz.gz @c.dat @d.laz --out-dir @new/out')
    expect(files.text('new/out/a.csv')).toBe('x,y,z\n1,0,0\n')
    expect(textOf(gunzipSync(files.bytes('new/out/b.xyz.gz')))).toBe(onAxis(2))
    expect(files.text('new/out/c.dat')).toBe(onAxis(3))
    expect(await read(files.bytes('new/out/d.las'))).toMatchObject({ format: 'las', count: 1 })
    await files.report('dedupe @b.xyz.gz --out-dir @csv --output-format csv')
    expect(textOf(gunzipSync(files.bytes('csv/b.csv.gz')))).toBe('x,y,z\n1,0,0\n2,0,0\n')
  })

  test('may replace the inputs, each with what was left of it', async () => {
    const files = folder({ ...TILES, 'cut.xyz': onAxis(3) })
    const report = await files.report('subtract @in @cut.xyz --out-dir @in --force')
    expect(report).toMatchObject({ readA: 8, readB: 1, kept: 3 })
    expect(report.files.map(({ kept }) => kept)).toEqual([1, 1, 1, 0])
    expect(snapshot(files).slice(2)).toEqual([
      ['in/B.xyz', onAxis(2)],
      ['in/a.xyz', onAxis(1)],
      ['in/c.xyz', onAxis(4)],
    ])
  })

  test('a mesh holds on to the vertices that its faces need', async () => {
    const a = lines('v 0 0 0', 'v 1 0 0', 'v 0 1 0', 'f 1 2 3')
    const vertices = ['v 0 1 0', 'v 1 0 0', 'v 1 0 0', 'v 0 -1 0', 'v 0 0 0']
    const files = folder({ 'a.obj': a, 'b.obj': lines(...vertices, 'f 5 2 1', 'f 5 4 3', 'l 3 4') })
    const { stderr } = await files.run('dedupe @a.obj @b.obj --drop-repeated-faces --out-dir @out')
    expect(stderr).toMatch(/^pointset: warning: out.b.obj: holds 2 vertices that another file.*\n$/)
    expect(files.text('out/a.obj')).toBe(a)
    expect(files.text('out/b.obj')).toBe(
      lines('v 1 0 0', 'v 0 -1 0', 'v 0 0 0', 'f 3 2 1', 'l 1 2'),
    )
  })

  test('each output takes the options that suit it', async () => {
    const files = folder({ 'a.stl': binaryStl(TETRAHEDRON), 'b.las': lasFile([[1, 2, 3]]) })
    await files.report('dedupe @a.stl @b.las --out-dir @out --encoding ascii --scale 1')
    expect(files.text('out/a.stl')).toMatch(/^solid\n +facet/)
    expect(facesOf(await read(files.bytes('out/a.stl')))).toHaveLength(4)
    expect([...(await read(files.bytes('out/b.las'))).positions]).toEqual([500000, 5400000, 0])
  })
})

describe('pipes and gzip', () => {
  test.each(['x.gz', 'x.xyz.gz'])('a plain file named %s is read as it is', async (name) => {
    const { stdout } = await folder({ [name]: onAxis(1, 1, 2) }).run(`dedupe @${name} -o -`)
    expect(stdout).toBe(onAxis(1, 2))
  })

  test.each([
    ['plain', (bytes) => bytes],
    ['gzipped', gzipSync],
  ])('%s standard input goes to standard output in its format', async (_, zip) => {
    const bytes = zip(Buffer.from('x;y;z\n1;2;3\n1;2;3\n'))
    const stdin = [bytes.subarray(0, 2), bytes.subarray(2)]
    expect(await folder().run('dedupe - -o -', {}, { stdin })).toEqual({
      code: 0,
      stdout: 'x;y;z\n1;2;3\n',
      stderr: 'read 2, kept 1, removed 1\n',
    })
  })

  test('--output-format picks the format, whatever the name', async () => {
    const files = folder({ 'a.xyz': onAxis(1) })
    const { stdout, stderr } = await files.run('dedupe @a.xyz -o - --output-format csv --json')
    expect([stdout, JSON.parse(stderr).kept]).toEqual(['x,y,z\n1,0,0\n', 1])
    await files.report('dedupe @a.xyz -o @b.txt --output-format csv')
    expect(files.text('b.txt')).toBe(stdout)
    await files.report('dedupe @a.xyz @a.xyz -o @kept --output-format csv --removed @gone.obj')
    expect([files.text('kept'), files.text('gone.obj')]).toEqual([stdout, 'v 1 0 0\n'])
  })

  test('an output of many chunks comes out whole', async () => {
    const text = Array.from({ length: 2500 }, (_, i) => `${i} 0 0 ${'a'.repeat(1000)}\n`).join('')
    const files = folder({ 'in/a.XYZ.GZ': gzipSync(text) })
    await files.report('dedupe @in -o @b.xyz.gz')
    expect(textOf(gunzipSync(files.bytes('b.xyz.gz'))) === text).toBe(true)
    expect((await files.run('dedupe @b.xyz.gz -o -')).stdout === text).toBe(true)
  })

  test.each([
    ['EPIPE', 0, ['a.xyz', 'gone.xyz']],
    ['ENOSPC', 1, ['a.xyz']],
  ])('%s on standard output exits with %i', async (code, exitCode, names) => {
    const files = folder({ 'a.xyz': onAxis(1, 1) })
    const stdout = { write: (_, done) => done(Object.assign(new Error('failed'), { code })) }
    const result = await files.run('dedupe @a.xyz -o - --removed @gone.xyz', {}, { stdout })
    expect([result.code, files.names()]).toEqual([exitCode, names])
  })

  describe('a reader that closes the pipe', () => {
    const points = onAxis(1, 1, 2)
    async function runCutShort(line) {
      const files = folder({ 'in/a.xyz': points, 'old.xyz': 'old' })
      symlinkSync(files.path('in/a.xyz'), files.path('link.xyz'))
      const closed = Object.assign(new Error('failed'), { code: 'EPIPE' })
      const pipes = { stdin: [Buffer.from(points)], stdout: { write: (_, done) => done(closed) } }
      return { files, ...(await files.run(`dedupe ${line} --force`, {}, pipes)) }
    }

    test.each([
      '@in/a.xyz -o - --removed @in/a.xyz',
      '@in/a.xyz -o @in/a.xyz --removed -',
      '@in --out-dir @in --removed -',
      '@in/a.xyz -o - --removed @link.xyz',
      '@link.xyz -o - --removed @in/a.xyz',
      '- -o - --removed @in/a.xyz',
    ])('fails dedupe %s, and the input stays', async (line) => {
      const { files, code, stderr } = await runCutShort(line)
      expect(stderr).toMatch(/^pointset: standard output: closed .*xyz was not replaced\n$/)
      expect([code, files.text('in/a.xyz')]).toEqual([1, points])
      expect(files.names()).toEqual(['in', join('in', 'a.xyz'), 'link.xyz', 'old.xyz'])
    })

    test.each([
      ['@in/a.xyz', 'old.xyz'],
      ['-', 'new.xyz'],
    ])('lets dedupe %s write %s, which is no input', async (input, output) => {
      const { files, code } = await runCutShort(`${input} -o - --removed @${output}`)
      expect([code, files.text(output)]).toEqual([0, onAxis(1)])
    })
  })
})

describe('all outputs appear, or none does', () => {
  const setting = () =>
    folder({
      ...TILES,
      'old/B.xyz': 'old B',
      'old/c.xyz': 'old c',
      'other/a.xyz': onAxis(7),
      'other/z.xyz': '1 2 3\n4 five 6\n',
      'none/notes.md': '',
      'cut.xyz.gz': gzipSync(onAxis(1)).subarray(0, 15),
    })

  // Those with other/z.xyz would fail on that, were they not refused before the work.
  test.each([
    ['dedupe @in @other --out-dir @new', 2, /new.a.xyz: .* both in.a.xyz and other.a.xyz/],
    ['dedupe @other -o @b.xyz --removed @in/../b.xyz', 2, /both the kept points and the removed/],
    ['dedupe @other -o - --removed -', 2, /standard output: .* both/],
    ['dedupe @other/z.xyz @in/c.xyz --out-dir @old', 1, /old.c.xyz: exists already/],
    ['dedupe @other --out-dir @new --removed @old/c.xyz', 1, /old.c.xyz: exists already/],
    ['dedupe @other --out-dir @cut.xyz.gz', 1, /cut.xyz.gz: not a folder/],
    ['dedupe @other --out-dir @new --scale 1', 2, /--scale: expected LAS/],
    ['dedupe @other --out-dir @new -o @b.xyz', 2, /cannot be used with/],
    ['dedupe @other --removed @b.stl', 1, /removed points have no faces/],
    ['dedupe @other --output-format csv', 2, /need --output/],
    ['dedupe @other @missing.xyz', 1, /missing.xyz: no such file/],
    ['dedupe - --out-dir @new', 2, /standard input has no name/],
    ['dedupe @other --force --out-dir=', 2, /name of an output is empty/],
    ['union - -', 2, /only once/],
    ['info @none', 1, /none: the folder has no file of a known format/],
    ['dedupe @in @other/z.xyz --out-dir @in --force', 1, /other.z.xyz: line 2/],
    ['info @cut.xyz.gz', 1, /cut.xyz.gz: bad gzip data: unexpected end/],
    ['dedupe @in --out-dir @new/out --removed @gone.las', 1, /gone.las: .* --scale/],
    ['dedupe @in -o @old/B.xyz --force --removed @gone.las', 1, /gone.las/],
    ['dedupe @in -o - --removed @gone.las', 1, /gone.las/],
  ])('%s', async (line, exitCode, message) => {
    const files = setting()
    const before = snapshot(files)
    const { code, stdout, stderr } = await files.run(line)
    expect(stderr).toMatch(message)
    expect([code, stdout, snapshot(files)]).toEqual([exitCode, '', before])
  })

  test.skipIf(process.platform === 'win32')('names clash through a symbolic link', async () => {
    const files = setting()
    symlinkSync('old', files.path('link'))
    const { stderr } = await files.run('dedupe @in -o @old/new.xyz --removed @link/new.xyz')
    expect(stderr).toMatch(/would have to hold both/)
  })

  /** Runs `action` in place of the write to the last of the three outputs. */
  async function onLastWrite(files, action) {
    const file = await open(files.path('in/a.xyz'))
    await file.close()
    const spy = vi.spyOn(Object.getPrototypeOf(file), 'writeFile')
    spy.mockResolvedValueOnce().mockResolvedValueOnce().mockImplementationOnce(action)
  }

  test.each(['old --force', 'new/out'])('on a full disk, into %s', async (where) => {
    const files = setting()
    const before = snapshot(files)
    await onLastWrite(files, () => Promise.reject(new Error('no space left on device')))
    const { code, stderr } = await files.run(`dedupe @in --out-dir @${where}`)
    expect(stderr).toMatch(/c.xyz: no space left/)
    expect([code, snapshot(files)]).toEqual([1, before])
  })

  test('at an interrupt', async () => {
    const files = setting()
    const before = snapshot(files)
    let atDeath: unknown
    vi.spyOn(process, 'kill').mockImplementation(() => {
      atDeath = snapshot(files)
      return true
    })
    await onLastWrite(files, async () => process.listeners('SIGTERM').at(-1)('SIGTERM'))
    await files.run('dedupe @in --out-dir @new/out')
    expect(atDeath).toEqual(before)
  })

  test.each([
    ['rewritten', (path) => writeFileSync(path, onAxis(7, 8, 9, 10))],
    [
      'replaced by a file of the same size and date',
      (path) => {
        writeFileSync(`${path}.new`, 'x'.repeat(statSync(path).size))
        utimesSync(`${path}.new`, 1000, 1000)
        renameSync(`${path}.new`, path)
      },
    ],
  ])('when an input that is also an output is %s meanwhile', async (_, change) => {
    const files = setting()
    utimesSync(files.path('in/a.xyz'), 1000, 1000)
    let changed: unknown
    await onLastWrite(files, async () => {
      change(files.path('in/a.xyz'))
      changed = snapshot(files).filter(([name]) => !name.endsWith('.tmp'))
    })
    const { code, stderr } = await files.run('dedupe @in --out-dir @in --force')
    expect(stderr).toBe('pointset: in/a.xyz: the file changed while it was being used\n')
    expect([code, snapshot(files)]).toEqual([1, changed])
  })

  test('when the last name is taken meanwhile', async () => {
    const files = setting()
    await onLastWrite(files, async () => writeFileSync(files.path('none/c.xyz'), 'theirs'))
    expect((await files.run('dedupe @in --out-dir @none')).stderr).toMatch(/c.xyz: exists already/)
    expect(snapshot(files).filter(([name]) => /^none./.test(name))).toEqual([
      ['none/c.xyz', 'theirs'],
      ['none/notes.md', ''],
    ])
  })

  test('when the last rename fails, the files that were replaced come back', async () => {
    const files = setting()
    await onLastWrite(files, async () => {
      rmSync(files.path('old/c.xyz'))
      mkdirSync(files.path('old/c.xyz'))
    })
    expect((await files.run('dedupe @in --out-dir @old --force')).code).toBe(1)
    expect(files.names().filter((name) => /^old./.test(name))).toEqual(['old/B.xyz', 'old/c.xyz'])
    expect(files.text('old/B.xyz')).toBe('old B')
  })

  test('and no signal is listened for afterwards', async () => {
    const listeners = process.listeners('SIGINT')
    await setting().report('dedupe @in --out-dir @old --force')
    expect(process.listeners('SIGINT')).toEqual(listeners)
  })
})
