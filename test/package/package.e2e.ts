import { once } from 'node:events'
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { writeCloud } from 'pointset/io'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import {
  devDependencies,
  exports,
  peerDependencies,
  peerDependenciesMeta,
} from '../../package.json'
import { listApi } from './api.js'
import job from './consumer/job.cjs'
import { createCompiler, everyResult } from './declarations.js'
import { attempt, install, pack, run } from './projects.js'

const ENTRIES = Object.keys(exports)
  .filter((path) => path !== './package.json')
  .map((path) => path.slice(2) || 'index')

const root = process.cwd()
const scratch = mkdtempSync(join(tmpdir(), 'pointset-'))
const survey = join(scratch, 'survey.las')
const tool = (name) => join(root, 'node_modules/.bin', name)

let tarball = ''
const projects = {}
const nodes = { current: process.execPath }
beforeAll(() => {
  tarball = pack(scratch)
  const three = ['three', '@types/three'].map((name) => `${name}@${devDependencies[name]}`)
  projects.tarball = install(
    join(scratch, 'tarball'),
    tarball,
    ...three,
    'jest-environment-jsdom@30',
    'node@24',
  )
  // This one has none of the optional peers.
  projects.git = install(join(scratch, 'git'), `git+${pathToFileURL(root)}`)
  nodes[24] = join(projects.tarball, 'node_modules/node/bin/node')
  const positions = new Float64Array(9_000_000).map((_, at) => at % 4_500_000)
  writeFileSync(survey, writeCloud({ positions }, { format: 'las', scale: 1 }))
}, 900_000)
afterAll(() => rmSync(scratch, { recursive: true }), 120_000)

const declarationsOf = (entry) => join(projects.tarball, `node_modules/pointset/dist/${entry}.d.ts`)

/** Prints whether `import` and `require` give the same classes, across entry points too. */
const ONE_COPY = `import('pointset').then(({ Point }) => console.log(
  require('pointset').Point === Point,
  [...new (require('pointset/immutable').ImmutablePointSet)([[1, 2]])][0].constructor === Point))`

describe.each([
  ['tarball', 'current'],
  ['git', 'current'],
  ['tarball', '24'],
])('installed from %s, on Node %s', (source, version) => {
  const node = (...args) => run(projects[source], nodes[version], ...args)
  const command = (...args) =>
    attempt(projects[source], nodes[version], 'node_modules/.bin/pointset', ...args)

  it.each(['require', '(name) => import(name)'])('does the main job by %s', (load) => {
    const program = `require('./job.cjs')(${load}, fs.readFileSync('point.laz'))
      .then((result) => console.log(JSON.stringify(result)))`
    expect(JSON.parse(node('-e', program))).toEqual(job.expected)
  })

  it('gives import and require one copy', () => {
    expect(node('-e', ONE_COPY)).toBe('true true\n')
  })

  it('keeps the names of its classes', () => {
    const program = `const all = { ...require('pointset'), ...require('pointset/immutable') }
      console.log(Object.keys(all).filter((name) => all[name].name !== name))`
    expect(node('-e', program)).toBe('[]\n')
  })

  it('has a working command', () => {
    writeFileSync(join(projects[source], 'in.xyz'), '1 2 3\n1 2 3\n')
    const { stdout } = command('dedupe', 'in.xyz', '-o', `${version}.ply`, '--json')
    expect(JSON.parse(stdout)).toMatchObject({ read: 2, kept: 1 })
    const { status, stderr } = command('info', 'missing.ply')
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*missing\.ply.*\n$/)])
  })

  it('shares a large job among threads', () => {
    const flags = ['dedupe', survey, '--json', '--jobs', '2', '--memory', '256M']
    const log = join(projects[source], 'threads.log')
    writeFileSync(log, '')
    const report = node('--require', './log-threads.cjs', 'node_modules/.bin/pointset', ...flags)
    expect(JSON.parse(report)).toMatchObject({ read: 3_000_000, kept: 1_500_000 })
    expect(readFileSync(log, 'utf8')).toBe('started\nstarted\n')
  })
})

it.each([
  ['dedupe', 'point.laz', '--work-dir', '.'],
  ['worker', '--root', '.'],
])('says what to install for %s with a queue', async (...args) => {
  // It stands in for Redis, so that no mistake here can reach a real one.
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const queue = ['--queue', `redis://127.0.0.1:${server.address().port}`]
  const { status, stderr } = attempt(projects.git, 'node_modules/.bin/pointset', ...args, ...queue)
  server.close()
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*npm install bullmq ioredis\n$/)])
})

// npm refuses to install beside an optional peer that is out of range, even if it is never loaded.
it('installs beside any version of an optional peer', () => {
  for (const name of Object.keys(peerDependenciesMeta)) expect(peerDependencies[name]).toBe('*')
})

// Given a folder, `require` reads `main` and not `exports`.
it('leads a tool that does not read exports to the CommonJS build', () => {
  const program = `const folder = './node_modules/pointset'
    console.log(path.relative(folder, require.resolve(folder)), new (require(folder).PointSet)([[1], [1]]).size)`
  expect(run(projects.git, nodes.current, '-e', program)).toBe('dist/cjs/index.cjs 1\n')
})

// A bundler drops nothing from CommonJS, and `pointset/io` needs more of an engine than the rest.
it.each(ENTRIES)('loads no other entry point with the CommonJS build of %s', (entry) => {
  const program = `require('./node_modules/pointset/dist/cjs/${entry}.cjs')
    console.log(JSON.stringify(Object.keys(require.cache).map((file) => path.basename(file))))`
  const loaded = JSON.parse(run(projects.git, nodes.current, '-e', program))
  expect(ENTRIES.filter((name) => loaded.includes(`${name}.cjs`))).toEqual([entry])
})

it('installs a command that runs by itself', () => {
  expect(run(projects.git, 'node_modules/.bin/pointset', 'info', 'point.laz')).toMatch(
    /points +1\n/,
  )
})

it('welds a geometry of the installed three.js', () => {
  const program = `import { BoxGeometry, BufferAttribute } from 'three'
    import { mergeVertices } from 'pointset/three'
    const box = mergeVertices(new BoxGeometry().deleteAttribute('normal').deleteAttribute('uv'))
    console.log(box.attributes.position.count, box.index instanceof BufferAttribute)`
  expect(run(projects.tarball, nodes.current, '--input-type=module', '-e', program)).toBe(
    '8 true\n',
  )
})

it('works with the iterator helpers and the set methods of Node 24', () => {
  const program = `const { HashSet, PointSet } = require('pointset')
    console.log(process.versions.node.split('.')[0],
      new PointSet([[1, 2], [3, 4]]).values().map(({ y }) => y).toArray().join(),
      [...new Set([1, 2]).intersection(new HashSet([2, 3]))].join())`
  expect(run(projects.tarball, nodes[24], '-e', program)).toBe('24 2,4 2\n')
})

it.each([
  ['current', 'node'],
  ['current', 'jsdom'],
  ['24', 'node'],
])('passes in Jest on Node %s, in the environment %s', (version, environment) => {
  const flags = ['--json', '--env', environment, '--cacheDirectory', join(scratch, 'jest')]
  const result = JSON.parse(run(projects.tarball, nodes[version], tool('jest'), ...flags))
  expect(result).toMatchObject({ numPassedTests: 36, numFailedTests: 0 })
})

it.each(['browser', 'node'])('gives import and require one copy in a bundle for %s', (platform) => {
  const { outputFiles } = buildSync({
    stdin: { contents: ONE_COPY, resolveDir: projects.tarball },
    bundle: true,
    platform,
    write: false,
  })
  const bundle = join(scratch, `${platform}.cjs`)
  writeFileSync(bundle, outputFiles[0].contents)
  expect(run(scratch, nodes.current, bundle)).toBe('true true\n')
})

describe.each([
  ['es2022', 'node16', 'mts'],
  ['es2022', 'node16', 'cts'],
  ['esnext', 'nodenext', 'mts'],
  ['esnext', 'nodenext', 'cts'],
  ['esnext', 'preserve', 'ts'],
])('with the library %s and the modules of %s, in a .%s file', (library, module, extension) => {
  const compile = createCompiler({ target: library, lib: [library, 'dom'], module })
  const pathOf = (name) => join(projects.tarball, `use-${name}.${extension}`)
  function expectDeclarations(file) {
    const { errors, declarations } = compile(file)
    expect(errors).toBe('')
    expect(declarations).toContain('export declare')
    expect(declarations).not.toMatch(/\bany\b|node_modules|\/dist\//)
  }

  it.each(ENTRIES)('names every result of %s', (entry) => {
    const specifier = entry === 'index' ? 'pointset' : `pointset/${entry}`
    writeFileSync(pathOf(entry), everyResult(specifier, declarationsOf(entry)))
    expectDeclarations(pathOf(entry))
  })

  it.each([
    ['inference', 'test/types'],
    ['library', 'test/package/consumer'],
    ...(library === 'esnext' ? [['helpers', 'test/package/consumer']] : []),
  ])('compiles %s.ts', (name, folder) => {
    copyFileSync(`${folder}/${name}.ts`, pathOf(name))
    expectDeclarations(pathOf(name))
  })
})

it('has one set of types for both kinds of module', () => {
  const pathOf = (name) => join(projects.tarball, name)
  writeFileSync(pathOf('made.cts'), "export { PointSet as Made } from 'pointset'")
  writeFileSync(
    pathOf('taken.mts'),
    `import type { PointSet } from 'pointset'
    import { Made } from './made.cjs'
    export const set: PointSet = new Made()`,
  )
  expect(createCompiler({ module: 'nodenext' })(pathOf('taken.mts')).errors).toBe('')
})

it('passes publint and are-the-types-wrong', () => {
  expect(run(root, tool('publint'), '--strict', tarball)).toContain('All good')
  expect(run(root, tool('attw'), '--format', 'ascii', tarball)).toContain('No problems found')
})

function bundle(names) {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: `export ${names} from 'pointset'`, resolveDir: projects.tarball },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  })
  const foreign = Object.keys(metafile.inputs).filter((path) => !path.includes('/pointset/dist/'))
  return { bytes: gzipSync(outputFiles[0].contents).length, foreign }
}

// These limits catch accidents, such as an import that drags in the kernel. Raise one that stands
// in the way of speed or of clear code.
it.each([
  ['{ HashSet }', 10_000],
  ['{ PointSet }', 24_000],
  ['*', 54_000],
])('bundles %s within %i bytes gzipped, with no dependency', (names, limit) => {
  const { bytes, foreign } = bundle(names)
  expect(bytes).toBeLessThanOrEqual(limit)
  expect(foreign).toEqual(['<stdin>'])
})

it('exports what it always has, all documented and with no any', async () => {
  const api = listApi(Object.fromEntries(ENTRIES.map((name) => [name, declarationsOf(name)])))
  await expect(api.map(({ line }) => `${line}\n`).join('')).toMatchFileSnapshot('api.txt')
  expect(api.filter(({ line }) => /\bany\b/.test(line))).toEqual([])
  expect(api.filter(({ line, doc }) => !doc && !line.startsWith(' '))).toEqual([])
})

it('runs the demo', () => {
  expect(run(root, 'npm', 'start')).toMatch(
    /pointset dedupe.*76,?000.*60,?000.*pointset intersect.*npm start -- /s,
  )
})
