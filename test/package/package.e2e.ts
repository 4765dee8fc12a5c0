import { execFileSync, spawnSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import ts from 'typescript'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { typeErrors } from '../support/compile.js'
import { listApi } from './api.js'

const root = process.cwd()
const scratch = mkdtempSync(join(tmpdir(), 'pointset-'))
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' })
const tool = (name) => join(root, 'node_modules/.bin', name)

function install(name, source) {
  const project = join(scratch, name)
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{ "private": true }')
  run(project, 'npm', 'install', '--prefer-offline', source)
  return project
}

let tarball = ''
const projects = {}
beforeAll(() => {
  const name = run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch)
    .trim()
    .split('\n')
    .at(-1)
  tarball = join(scratch, name)
  projects.tarball = install('tarball', tarball)
  projects.git = install('git', `git+${pathToFileURL(root)}`)
}, 600_000)
afterAll(() => rmSync(scratch, { recursive: true }))

const program = (load) => `(async () => {
  const { PointSet, dedupe } = ${load}('pointset')
  const { ImmutablePointSet } = ${load}('pointset/immutable')
  const { readCloud } = ${load}('pointset/io')
  const { loadXxhash } = ${load}('pointset/xxhash')
  const { positions } = await readCloud(Buffer.from('1 2 3\\n'.repeat(100)))
  const [point] = new ImmutablePointSet(PointSet.from(positions))
  console.log(dedupe(positions).counts[0], (await loadXxhash()).fingerprint(point).toString(16))
})()`

describe.each(['tarball', 'git'])('installed from %s', (source) => {
  it.each(['require', 'await import'])('loads every entry point by %s', (load) => {
    expect(run(projects[source], 'node', '-e', program(load))).toBe('100 a1b3f7e4216dfdd6\n')
  })

  it('has a working command', () => {
    const cwd = projects[source]
    const bin = join(cwd, 'node_modules/.bin/pointset')
    writeFileSync(join(cwd, 'in.xyz'), '1 2 3\n1 2 3\n')
    expect(JSON.parse(run(cwd, bin, 'dedupe', 'in.xyz', '-o', 'out.ply', '--json'))).toMatchObject({
      read: 2,
      kept: 1,
    })
    const { status, stderr } = spawnSync(bin, ['info', 'missing.ply'], { cwd, encoding: 'utf8' })
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*missing\.ply.*\n$/)])
  })

  it('has correct types for both kinds of module', () => {
    const files = ['use.mts', 'use.cts'].map((name) => join(projects[source], name))
    for (const file of files) copyFileSync('test/types/inference.ts', file)
    expect(typeErrors(files, { module: ts.ModuleKind.NodeNext, types: [] })).toBe('')
  })
})

it('passes publint and are-the-types-wrong', () => {
  expect(run(root, tool('publint'), '--strict', tarball)).toContain('All good')
  // The ESM-only profile leaves out Node versions that cannot require ESM.
  expect(run(root, tool('attw'), '--profile', 'esm-only', '--format', 'ascii', tarball)).toContain(
    'pointset/io',
  )
})

it.each([
  ['{ PointSet }', 16_000],
  ['*', 40_000],
])('bundles %s within %i bytes gzipped, with no dependency', (names, limit) => {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: `export ${names} from 'pointset'`, resolveDir: projects.tarball },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  })
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(limit)
  expect(Object.keys(metafile.inputs).filter((path) => !path.includes('/pointset/dist/'))).toEqual([
    '<stdin>',
  ])
})

it('exports what it always has, all documented and with no any', async () => {
  const entries = ['index', 'immutable', 'io', 'xxhash'].map((name) => [
    name,
    join(projects.tarball, `node_modules/pointset/dist/${name}.d.ts`),
  ])
  const api = listApi(Object.fromEntries(entries))
  await expect(api.map(({ line }) => `${line}\n`).join('')).toMatchFileSnapshot('api.txt')
  expect(api.filter(({ line }) => /\bany\b/.test(line))).toEqual([])
  expect(api.filter(({ line, doc }) => !doc && !line.startsWith(' '))).toEqual([])
})

it('runs the demo', () => {
  expect(run(root, 'npm', 'start')).toMatch(
    /pointset dedupe.*76,?000.*60,?000.*pointset intersect.*npm start -- /s,
  )
})
