import {
  chmodSync,
  lstatSync,
  mkdirSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { open } from 'node:fs/promises'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { folder, pointset } from './command.js'

const SCAN = '1 2 3\n1 2 3\n'

afterEach(() => vi.restoreAllMocks())

/** Runs `action` in place of each write to a file. */
async function onWrite(path, action) {
  const file = await open(path)
  await file.close()
  vi.spyOn(Object.getPrototypeOf(file), 'writeFile').mockImplementation(action)
}

describe('a failure is one line, and leaves no output', () => {
  test.each([
    ['dedupe @none.xyz -o @b.xyz', 1, /none.xyz: no such file or directory/],
    ['dedupe @bad.xyz -o @b.xyz', 1, /bad.xyz: line 2: expected a number for y/],
    ['union @a.xyz @bad.xyz -o @b.xyz', 1, /bad.xyz: line 2/],
    ['dedupe @a.xyz --format ply', 1, /a.xyz: line 1: not a PLY file/],
    ['dedupe @ids.csv', 1, /ids.csv: .* --columns, --delimiter or --format/],
    ['dedupe @a.xyz -o @b.las', 1, /b.las: .* --scale/],
    ['dedupe @a.xyz -o @b.stl', 1, /b.stl: .* no faces/],
    ['dedupe @a.xyz -o @none/b.xyz', 1, /b.xyz: no such file or directory/],
    ['dedupe @a.xyz -o @a.xyz', 1, /a.xyz: exists already; --force/],
    ['dedupe @a.xyz -o @b.laz', 2, /b.laz: .* write LAS instead/],
    ['dedupe @a.xyz -o @b.e57', 2, /b.e57: the extension picks the format/],
    ['dedupe @a.xyz -o @b.ply --encoding compressed', 2, /--encoding: expected one of/],
    ['dedupe @a.xyz --scale 1', 2, /need --output/],
    ...['-1', 'nan', 'Infinity', '1e999', '1cm', '0,5', ''].map((t) => [
      `dedupe @a.xyz --tolerance=${t}`,
      2,
      /0 or more/,
    ]),
    ['dedupe @a.xyz --voxel 0', 2, /above 0/],
    ['dedupe @a.xyz --voxel 1 --tolerance 1', 2, /cannot be used with/],
    ['dedupe @a.xyz --columns x', 2, /two or three/],
    ['subtract @a.xyz @a.xyz @bad.xyz', 2, /too many arguments: .* got 3; .* in a folder/],
    ['intersect @a.xyz @a.xyz @bad.xyz', 2, /intersect takes two inputs.* in a folder/],
    ['union @a.xyz', 2, /missing required argument 'b'/],
    ['dedup @a.xyz', 2, /unknown command .* dedupe/],
  ])('%s', async (line, exitCode, message) => {
    const files = folder({ 'a.xyz': SCAN, 'bad.xyz': '1 2 3\n4 five 6\n', 'ids.csv': 'P1,1,2,3\n' })
    const { code, stdout, stderr } = await files.run(line)
    expect([code, stdout]).toEqual([exitCode, ''])
    expect(stderr).toMatch(/^pointset: .*\n$/)
    expect(stderr).toMatch(message)
    expect([files.names(), files.text('a.xyz')]).toEqual([['a.xyz', 'bad.xyz', 'ids.csv'], SCAN])
  })

  test.skipIf(process.platform === 'win32')('a file past the limit is refused unread', async () => {
    const files = folder({ 'a.xyz': '' })
    truncateSync(files.path('a.xyz'), 2 ** 32)
    expect((await files.run('info @a.xyz')).stderr).toMatch(/past the limit of 4 GiB/)
  })
})

test('help and the version go to stdout, and no command is bad usage', async () => {
  expect(await pointset(['--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('subtract'),
  })
  expect(await pointset(['--version'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^\d+\.\d+/),
  })
  expect(await pointset([])).toMatchObject({ code: 2, stderr: expect.stringContaining('Usage') })
})

describe('replacing a file', () => {
  test.skipIf(process.platform === 'win32')(
    'keeps its mode and any link to it, and may replace the input',
    async () => {
      const files = folder({ 'a.asc': SCAN })
      chmodSync(files.path('a.asc'), 0o660)
      symlinkSync('a.asc', files.path('link.asc'))
      await files.report('dedupe @a.asc -o @link.asc --force')
      expect([files.names(), files.text('a.asc')]).toEqual([['a.asc', 'link.asc'], '1 2 3\n'])
      expect(statSync(files.path('a.asc')).mode & 0o777).toBe(0o660)
      expect(lstatSync(files.path('link.asc')).isSymbolicLink()).toBe(true)
    },
  )

  test('never replaces a folder', async () => {
    const files = folder({ 'a.xyz': SCAN })
    mkdirSync(files.path('b.xyz'))
    expect((await files.run('dedupe @a.xyz -o @b.xyz --force')).stderr).toMatch(/not a plain file/)
  })

  test('leaves the old one whole if the disk is full', async () => {
    const files = folder({ 'a.xyz': SCAN, 'b.xyz': 'old' })
    await onWrite(files.path('a.xyz'), () => Promise.reject(new Error('no space left on device')))
    const { code, stderr } = await files.run('dedupe @a.xyz -o @b.xyz --force')
    expect([code, stderr]).toEqual([1, 'pointset: b.xyz: no space left on device\n'])
    expect([files.names(), files.text('b.xyz')]).toEqual([['a.xyz', 'b.xyz'], 'old'])
  })

  test('leaves the old one whole, and nothing else, at an interrupt', async () => {
    const files = folder({ 'a.xyz': SCAN, 'b.xyz': 'old' })
    const others = process.listeners('SIGINT')
    let atDeath: unknown
    vi.spyOn(process, 'kill').mockImplementation((_, signal) => {
      atDeath = [signal, files.names(), files.text('b.xyz'), process.listeners('SIGINT')]
      return true
    })
    await onWrite(files.path('a.xyz'), async () => process.listeners('SIGINT').at(-1)('SIGINT'))
    await files.run('dedupe @a.xyz -o @b.xyz --force')
    expect(atDeath).toEqual(['SIGINT', ['a.xyz', 'b.xyz'], 'old', others])
  })

  test('spares one that appears meanwhile, without --force', async () => {
    const files = folder({ 'a.xyz': SCAN })
    await onWrite(files.path('a.xyz'), async () => writeFileSync(files.path('b.xyz'), 'theirs'))
    expect((await files.run('dedupe @a.xyz -o @b.xyz')).code).toBe(1)
    expect([files.names(), files.text('b.xyz')]).toEqual([['a.xyz', 'b.xyz'], 'theirs'])
  })
})

test('a long job shows progress on a terminal, and clears it, but is quiet in a pipe', async () => {
  const files = folder({ 'a.xyz': SCAN })
  let now = 0
  vi.spyOn(performance, 'now').mockImplementation(() => now)
  expect((await files.run('dedupe @a.xyz --names x,y,z', { isTTY: true })).stderr).toBe('')
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000))
  expect((await files.run('dedupe @a.xyz')).stderr).toBe('')
  const { stderr } = await files.run('dedupe @a.xyz --names x,y,z -o @b.xyz', {
    isTTY: true,
    columns: 500,
  })
  const times = [...stderr.matchAll(/\[0:(\d\d)\] /g)].map(([, seconds]) => Number(seconds))
  expect(times).toEqual([1, 2, 3, 4, 5])
  expect(stderr.split(/\r.\[K(?:\[0:\d\d\] )?/)).toEqual([
    '',
    'reading a.xyz 0%',
    'parsing a.xyz 0%',
    'matching points',
    'writing b.xyz',
    'writing b.xyz 100%',
    '',
  ])
})
