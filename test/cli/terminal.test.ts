import { afterEach, describe, expect, it, vi } from 'vitest'
import { Terminal } from '../../src/cli/terminal.js'
import { folder } from './command.js'

afterEach(() => {
  vi.restoreAllMocks()
  vi.useRealTimers()
})

/** Tables that each get two warnings as PCD, one of them with a number of its own. */
function tiles(count) {
  const tile = (i) => [`in/${100 + i}.xyz`, `${1000 + i}\n# a comment\n${i} 2 3\n`]
  return Object.fromEntries(Array.from({ length: count }, (_, i) => tile(i)))
}

describe('a warning that repeats', () => {
  const warningsOf = async (files) => {
    const { stderr } = await folder(files).run('dedupe @in --out-dir @out --output-format pcd')
    return stderr.trim().split('\n')
  }

  it('is shown three times, and once more with a count', async () => {
    const lines = await warningsOf(tiles(40))
    expect(lines).toHaveLength(8)
    for (const text of ['for a title', 'left out']) {
      const alike = lines.filter((line) => line.includes(text))
      expect(alike.map((line) => /(\d+)\.(xyz|pcd)/.exec(line)[1]).join()).toBe('100,101,102,139')
      expect(alike[3]).toMatch(/ \(and 36 more like it\)$/)
    }
  })

  it('has no count if every one is shown', async () => {
    const lines = await warningsOf(tiles(4))
    expect(lines).toHaveLength(8)
    expect(lines.join()).not.toContain('more like it')
  })

  it('is counted before the error of a job that fails', async () => {
    const lines = await warningsOf({ ...tiles(9), 'in/bad.xyz': '1 2 3\n4 five 6\n' })
    expect(lines.slice(3)).toEqual([
      expect.stringContaining('(and 5 more like it)'),
      expect.stringMatching(/^pointset: in.bad.xyz: line 2/),
    ])
  })
})

describe('coordinates that nothing names', () => {
  const TTY = { isTTY: true }
  const tables = {
    'a.xyz': '1.5 2 3 200 100 50\n',
    'named.csv': 'y,x\n1,2\n',
    'ids.xyz': '1 2 3 4\n',
  }

  it('are shown on a terminal, and change neither the report nor the output', async () => {
    const files = folder(tables)
    const note =
      'pointset: note: a.xyz: took column 1 for x, 2 for y, 3 for z, so the first point is (1.5, 2, 3)\n'
    for (const line of ['info @a.xyz', 'dedupe @a.xyz --json', 'dedupe @a.xyz -o -']) {
      const piped = await files.run(line)
      expect(piped.stderr).not.toContain('took')
      expect(await files.run(line, TTY)).toEqual({ ...piped, stderr: note + piped.stderr })
    }
  })

  it.each(['@named.csv', '@a.xyz --columns 1,2,3', '@a.xyz --names x,y,z,r,g,b', '@ids.xyz'])(
    'are not shown for %s, where a name or a warning tells',
    async (input) => {
      const { code, stderr } = await folder(tables).run(`dedupe ${input}`, TTY)
      expect([code, stderr]).toEqual([0, expect.not.stringContaining('note')])
    },
  )
})

describe('the progress line', () => {
  it('counts the files that are read and written', async () => {
    let now = 0
    vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000))
    const terminal = { isTTY: true, columns: 500 }
    const { stderr } = await folder(tiles(3)).run('dedupe @in --out-dir @out', terminal)
    expect(stderr).toMatch(/reading in.101.xyz 0% \(file 2 of 3\)\r/)
    expect(stderr).toMatch(/matching points\r/)
    expect(stderr).toMatch(/writing out.102.xyz 100% \(file 3 of 3\)\r/)
  })

  it('keeps its clock going during a long task, within the width, until the job ends', () => {
    vi.useFakeTimers()
    const written = []
    const write = (text) => written.push(text.replace('\r\x1b[K', ''))
    const terminal = new Terminal({ write, isTTY: true, columns: 24 })
    terminal.progress('matching points')
    vi.advanceTimersByTime(7000)
    expect(written.at(-1)).toBe('[0:07] matching points')
    vi.advanceTimersByTime(3_720_000)
    expect(written.at(-1)).toBe('[1:02:07] matching poin')
    terminal.finish()
    vi.advanceTimersByTime(5000)
    expect(written.at(-1)).toBe('')
  })
})
