/** Follows the guide's programs and web recipes in new projects that install the packed package. */

import { execFile, spawn } from 'node:child_process'
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { writeCloud } from 'pointset/io'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { serve } from '../../build/site/serve.js'
import { sampleScan } from '../../docs/demo/sample.js'
import { devDependencies } from '../../package.json'
import { launch } from '../browser/chromium.js'
import { lazChunk, lazFile } from '../support/laz.js'
import { isForNewUsers, paths, programsOf, recipes } from './pages.js'

const LAZ = lazFile([1, 4, 1].map((x) => lazChunk([x, 2, 3])))
const RESULT = 'Kept 2 of 3'

const scratch = mkdtempSync(join(tmpdir(), 'pointset-'))
// Vitest sets NODE_ENV to "test", which would change what the bundlers build.
const env = { ...process.env, NODE_ENV: undefined, NEXT_TELEMETRY_DISABLED: '1', NO_COLOR: '1' }
const run = (cwd, command, ...args) => promisify(execFile)(command, args, { cwd, env })
const tool = (project, name) => join(project, 'node_modules/.bin', name)

let tarball = ''
beforeAll(async () => {
  await run('.', 'npm', 'pack', '--pack-destination', scratch)
  tarball = join(scratch, readdirSync(scratch)[0])
  await run(scratch, 'npm', 'install', '--prefix', 'tools', '--no-audit', 'pnpm@12.30.1')
}, 300_000)
afterAll(() => rmSync(scratch, { recursive: true }), 120_000)

async function serveFolder(folder) {
  const { url, close } = await serve({ folder })
  onTestFinished(() => void close())
  return url
}

/** Starts a tool's own server, and waits until it prints its address. */
function serveWith(project, name, ...args) {
  const server = spawn(tool(project, name), args, { cwd: project, env })
  onTestFinished(() => void server.kill())
  return new Promise((resolve, reject) => {
    server.on('exit', (code) => reject(new Error(`${name} exited with code ${code}`)))
    server.stdout.on('data', (text) => {
      const address = /http:\/\/127\.0\.0\.1:\d+/.exec(text)
      if (address) resolve(`${address[0]}/`)
    })
  })
}

async function expectPageDedupes(url) {
  const browser = await launch()
  try {
    const page = await browser.newPage()
    await page.goto(url, { waitUntil: 'networkidle' })
    await page.setInputFiles('input', { name: 'survey.laz', mimeType: '', buffer: LAZ })
    await expect.poll(() => page.textContent('output')).toBe(RESULT)
  } finally {
    await browser.close()
  }
}

const STEPS = {
  Vite: {
    packages: ['vite@8.4.4'],
    async check(project) {
      await expectPageDedupes(await serveWith(project, 'vite', '--host', '127.0.0.1'))
      await run(project, tool(project, 'vite'), 'build')
      await expectPageDedupes(await serveFolder(join(project, 'dist')))
    },
  },
  webpack: {
    packages: ['webpack@5.113.0', 'webpack-cli@7.3.3'],
    async check(project) {
      await run(project, tool(project, 'webpack'), '--mode', 'production')
      await expectPageDedupes(await serveFolder(project))
    },
  },
  'Next.js': {
    packages: ['next@16.5.2', 'react@19.3.1', 'react-dom@19.3.1'],
    async check(project) {
      // Every Next.js project already has a root layout.
      const layout = 'export default ({ children }) => <html><body>{children}</body></html>'
      writeFileSync(join(project, 'app/layout.js'), layout)
      const decoder = join(project, 'node_modules/laz-perf/lib/web/laz-perf.wasm')
      cpSync(decoder, join(project, 'public/laz-perf.wasm'))
      await run(project, tool(project, 'next'), 'build')
      const url = await serveWith(project, 'next', 'start', '-H', '127.0.0.1', '-p', '0')
      const response = await fetch(`${url}dedupe`, { method: 'POST', body: LAZ })
      expect(await response.text()).toBe(RESULT)
      await expectPageDedupes(url)
    },
  },
  'A plain page': {
    packages: [],
    check: async (project) => expectPageDedupes(await serveFolder(project)),
  },
}

/** What the guide tells users of pnpm to add: first for every recipe, and then for a plain page. */
const [forEveryRecipe, forPlainPage] = readFileSync('docs/guide/web.md', 'utf8')
  .match(/(?<=`pnpm add )[^`]+/g)
  .map((names) => names.split(' '))

const INSTALLERS = {
  npm: (project, packages) =>
    run(project, 'npm', 'install', '--prefer-offline', '--no-audit', ...packages),
  pnpm(project, packages, title) {
    const added = [...forEveryRecipe, ...(title === 'A plain page' ? forPlainPage : [])]
    return run(project, tool(join(scratch, 'tools'), 'pnpm'), 'add', ...packages, ...added)
  },
}

const cases = Object.keys(INSTALLERS).flatMap((installer) =>
  recipes.map((recipe) => ({ ...recipe, installer })),
)

it.for(cases)(
  '$title, with $installer',
  { timeout: 900_000 },
  async ({ title, files, installer }) => {
    const project = mkdtempSync(join(scratch, 'project-'))
    writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }')
    for (const { name, code } of files) {
      mkdirSync(dirname(join(project, name)), { recursive: true })
      writeFileSync(join(project, name), code)
    }
    const { packages, check } = STEPS[title]
    await INSTALLERS[installer](project, [tarball, ...packages], title)
    await check(project)
  },
)

it('runs the JavaScript programs of the README and the guide with node', {
  timeout: 900_000,
}, async () => {
  const project = mkdtempSync(join(scratch, 'project-'))
  writeFileSync(join(project, 'package.json'), '{ "private": true }')
  writeFileSync(
    join(project, 'scan.ply'),
    writeCloud({ positions: sampleScan() }, { format: 'ply' }),
  )
  const three = `three@${devDependencies.three}`
  await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', tarball, three)

  const programs = paths
    .filter(isForNewUsers)
    .flatMap(programsOf)
    .filter(({ language }) => language === 'js')
  expect(programs.length).toBeGreaterThan(15)
  for (const { name, code, output } of programs) {
    writeFileSync(join(project, name), code)
    expect(await run(project, process.execPath, name), name).toEqual({ stdout: output, stderr: '' })
  }
})
