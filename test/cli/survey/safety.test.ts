import { mkdirSync, readdirSync, readFileSync, symlinkSync, utimesSync } from 'node:fs'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { Estimate } from '../../../src/cli/estimate.js'
import { checkQueueUrl } from '../../../src/cli/survey/runners/redis.js'
import { Disk } from '../../../src/cli/survey/scratch/disk.js'
import { lasFile, lines } from '../../io/files.js'
import { lazChunk, lazFile } from '../../support/laz.js'
import { asTasks, expectSame, folder, TINY } from './tiny.js'

const disk = vi.hoisted(() => ({ writesLeft: Infinity }))
vi.mock('node:fs', async (load) => {
  const fs = await load()
  const { constants } = await import('node:os')
  const writeSync = (...args) => {
    if (disk.writesLeft-- > 0) return fs.writeSync(...args)
    throw Object.assign(new Error('ENOSPC'), { errno: -constants.errno.ENOSPC })
  }
  return { ...fs, writeSync }
})
afterEach(() => {
  disk.writesLeft = Infinity
  vi.unstubAllEnvs()
})

const tile = (from) => lasFile(Array.from({ length: 60 }, (_, i) => [from + i, i % 2, 0]))
const tiles = (others = {}) => folder({ 'a.las': tile(0), 'b.las': tile(40), ...others })

describe('a survey that fails', () => {
  it.each([
    ['cut.las', tile(0).subarray(0, 500)],
    ['bad.laz', lazFile([lazChunk([1, 2, 3]), lazChunk([1, 2, 3], 500)])],
    ['bad.xyz', lines('1 2 3', '4 five 6', '7 8 9')],
    ['bad.xyz.gz', 'not gzip'],
  ])('names %s, and leaves nothing', async (name, content) => {
    const files = tiles({ [name]: content })
    const line = `dedupe @a.las @${name} @b.las --out-dir @out/new`
    const { stderr, written } = await expectSame(files, line, { code: 1 })
    expect(stderr).toMatch(new RegExp(`^pointset: ${name}: [^\n]+\n$`))
    expect(written).toEqual({})
  })

  it('names the first of several bad tiles, whichever is read first', async () => {
    const names = [...'pqrstuvw'].map((name) => `${name}.xyz`)
    const files = folder(
      Object.fromEntries(names.map((name) => [`in/${name}`, '1 2 3\n4 five 6\n7 8 9\n'])),
    )
    const { stderr } = await expectSame(files, 'dedupe @in', { code: 1 })
    expect(stderr).toContain('p.xyz')
  })

  it('lists the attributes when one is unknown, before any task', async () => {
    const files = tiles({ 'c.laz': lazFile([lazChunk([1, 2, 3])]) })
    const { stderr, tasks } = await expectSame(files, 'dedupe @c.laz --by x,nope', { code: 2 })
    expect(stderr).toContain('"intensity"')
    expect(tasks).toEqual([])
    await expectSame(tiles({ 'c.xyz': '1 2 3\n' }), 'dedupe @c.xyz @a.las --keep max:intensity', {
      code: 2,
    })
  })

  it('leaves its input as it was, wherever the disk fills', async () => {
    const files = tiles()
    const line = 'dedupe @a.las @b.las --tolerance 0.02 -o @a.las --removed @c.ply --force'
    for (let writes = 0; ; writes += 13) {
      disk.writesLeft = writes
      const { code, stderr } = await asTasks(() => files.run(line))
      if (code === 0) {
        expect(writes).toBeGreaterThan(40)
        break
      }
      expect(stderr).toMatch(/^pointset: \.pointset-.*: no space left on device\n$/)
      expect(files.names()).toEqual(['a.las', 'b.las'])
      expect(files.bytes('a.las')).toEqual(tile(0))
    }
    expect(files.names()).toEqual(['a.las', 'b.las', 'c.ply'])
  })

  it('notices an input that changes between matching and writing', async () => {
    const files = tiles()
    const change = (name) => name === 'buildMask' && utimesSync(files.path('b.las'), 1, 1)
    const { code, stderr } = await asTasks(
      () => files.run('dedupe @a.las @b.las -o @c.las'),
      TINY,
      change,
    )
    expect([code, stderr]).toEqual([
      1,
      'pointset: b.las: the file changed while it was being used\n',
    ])
    expect(files.names()).toEqual(['a.las', 'b.las'])
  })

  it.each([
    ['--tolerance 1 --keep last -o @c.las', 2, '--keep last with --tolerance needs all the points'],
    ['-o @b.las', 1, 'exists already'],
    ['--work-dir @a.las/work', 1, 'work: not a directory'],
    ['--memory 255M', 2, 'at least 256M'],
    ['--memory 1000000000', 2, 'such as 512M or 4G'],
    ['--jobs 0', 2, 'from 1 to'],
  ])('refuses %s before any work', async (flags, code, message) => {
    const files = tiles()
    const result = await asTasks(() => files.run(`dedupe @a.las @b.las ${flags}`))
    expect(result).toMatchObject({ code, stderr: expect.stringContaining(message), tasks: [] })
    expect(files.names()).toEqual(['a.las', 'b.las'])
  })

  it('never quotes a URL that it cannot read', async () => {
    vi.stubEnv('POINTSET_QUEUE', 'redis://:half/secret@127.0.0.1')
    for (const line of [
      'dedupe @a.las',
      'worker --root @.',
      'worker --root @. --qeue=redis://:secret@x',
    ]) {
      const { code, stderr } = await tiles().run(line)
      expect([code, stderr.includes('secret')]).toEqual([2, false])
    }
    for (const url of ['http://127.0.0.1', 'redis://me:12/secret@127.0.0.1', '127.0.0.1:1']) {
      expect(() => checkQueueUrl(url)).toThrow('expected a URL such as redis://')
    }
  })

  it.each([
    ['redis://:50%off@127.0.0.1:1', 'written as %25'],
    ['REDIS://:50off@127.0.0.1:1/survey', 'a number for the database'],
    ['redis://:50off@127.0.0.1:1?db=survey', 'a number for the database'],
  ])('says how to write %s', async (url, advice) => {
    const { code, stderr } = await tiles().run(`dedupe @a.las --queue ${url}`)
    expect([code, stderr]).toEqual([2, expect.stringContaining(advice)])
    expect(stderr).not.toContain('off')
  })
})

it('gives the right answer when a late second run of a task rewrites its output', async () => {
  const files = tiles({ 'c.xyz': '1 2 3\n1 2 3\n', 'd.laz': lazFile([lazChunk([4, 5, 6])]) })
  const line = 'dedupe @a.las @c.xyz @d.laz'
  const outputs = new Set()
  let time = 0
  const rewrite = (name, input) => {
    if (name === 'extract' || name === 'decodeToFile') outputs.add(input.to)
    else for (const path of outputs) utimesSync(path, ++time, time)
  }
  expect(await asTasks(() => files.run(line), TINY, rewrite)).toMatchObject(await files.run(line))
  expect(outputs.size).toBe(2)
})

it('makes --work-dir, and keeps its scratch files there while it runs', async () => {
  const files = tiles()
  const seen = new Set()
  const look = () =>
    seen.add(`${readdirSync(files.path('.')).sort()}: ${readdirSync(files.path('work')).length}`)
  await asTasks(() => files.run('dedupe @a.las @b.las -o @c.las --work-dir @work'), TINY, look)
  expect([...seen]).toEqual(['a.las,b.las,work: 1'])
  expect(readdirSync(files.path('work'))).toEqual([])
})

it('keeps a disk inside its root, through any link', () => {
  const files = folder({ secret: 'kept' })
  for (const name of ['root', 'root2']) mkdirSync(files.path(name))
  symlinkSync(files.path('secret'), files.path('root/file'))
  symlinkSync(files.path('.'), files.path('root/up'))
  const confined = new Disk(files.path('root'))
  const inRoot = (name) => `${files.path('root')}/${name}`
  for (const name of ['file', 'up/secret', '../secret', '../root2']) {
    expect(() => confined.load(inRoot(name)), name).toThrow('outside')
  }
  for (const name of ['up/new', '../new', '../root2/new']) {
    expect(() => confined.save(inRoot(name), 1), name).toThrow('outside')
  }
  expect(() => confined.save(inRoot('..'), 1)).toThrow()
  for (const name of ['file', '..dots', 'up/root/back']) {
    confined.save(inRoot(name), name)
    expect(confined.load(inRoot(name))).toBe(name)
  }
  expect(readFileSync(files.path('secret'), 'utf8')).toBe('kept')
  expect(readdirSync(files.path('.')).sort()).toEqual(['root', 'root2', 'secret'])
  expect(readdirSync(files.path('root2'))).toEqual([])
  expect(readdirSync(files.path('root')).sort()).toEqual(['..dots', 'back', 'file', 'up'])
})

describe('progress', () => {
  const commands = ['dedupe', 'intersect', 'subtract', 'union']
  const rules = ['-o @c.las', '--voxel 0.02 -o @c.ply', '--tolerance 0.02 -o @c.las']

  it.each(commands.flatMap((name) => rules.map((flags) => `${name} @a.las @b.las ${flags}`)))(
    'of %s rises through each step, and reaches its end no sooner than the work',
    async (line) => {
      let now = 0
      const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000))
      const { stderr } = await asTasks(() => tiles().run(line, { isTTY: true, columns: 500 }))
      clock.mockRestore()
      const shown = [...stderr.matchAll(/\[\d+:\d\d\] step (\d) of 4, \D+ (\d+)%/g)]
      const steps = shown.map(([, step]) => step)
      expect(steps).toEqual(steps.toSorted())
      for (const step of ['2', '3']) {
        const percents = shown.filter((match) => match[1] === step).map((match) => +match[2])
        expect(percents).toEqual(percents.toSorted((a, b) => a - b))
        expect(percents[0]).toBe(0)
        expect(percents.at(-2)).toBeLessThan(99)
        expect(percents.at(-1)).toBeGreaterThanOrEqual(99)
      }
      expect(stderr).toMatch(/step 4 of 4, writing: c.\w+ 100%/)
    },
  )

  it('estimates from the pace so far, and afresh for a new activity', () => {
    const estimate = new Estimate()
    const updates = [
      [0.1, 0, undefined],
      [0.2, 1000, undefined],
      [0.4, 3000, 'about 6 s left'],
      [0.4, 300_000, 'about 10 min left'],
      [0.4, 3_000_000, 'about 1 h 40 min left'],
      [0, 4_000_000, undefined],
      [0.5, 4_010_000, 'about 10 s left'],
    ]
    for (const [fraction, time, text] of updates) expect(estimate.update(fraction, time)).toBe(text)
  })
})
