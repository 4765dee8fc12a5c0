import { readFileSync } from 'node:fs'
import { buildSync } from 'esbuild'
import { beforeAll, describe, expect, it } from 'vitest'
import { onePointLaz } from '../support/laz.js'
import { visit } from './visit.js'

const [probe] = buildSync({
  entryPoints: ['test/browser/engines-probe.js'],
  bundle: true,
  format: 'esm',
  write: false,
}).outputFiles

const files = {
  '/laz-perf.wasm': readFileSync('node_modules/laz-perf/lib/web/laz-perf.wasm'),
  '/probe.js': probe.text,
  '/main.js': `import { probe } from '/probe.js'
    export default probe([${[...onePointLaz()]}])`,
}

describe.each([
  ['firefox', true],
  ['firefox', false],
  ['webkit', true],
  ['webkit', false],
])('in %s, with WebAssembly allowed: %s', (browser, allowWebAssembly) => {
  let seen = {}
  beforeAll(async () => {
    const policy = `script-src 'self'${allowWebAssembly ? " 'unsafe-eval'" : ''}`
    seen = await visit(browser, files, { headers: { 'content-security-policy': policy } })
  }, 60_000)

  it('keys the collections by value', () => {
    expect(seen.collections).toEqual({
      size: 1000,
      spellings: [true, true, true, false],
      atNaN: 'found',
      shared: [[1, 1, 1]],
      tolerant: 2,
      road: 7,
      neighbors: [[0.5, 1]],
      records: 2,
      within: 14,
    })
  })

  it('gives the same bulk answers, from the kernel if it may run', () => {
    expect(seen.kernel).toEqual({
      exact: 1000,
      // The survivors are one colour of a checkerboard.
      tolerant: 500,
      nearest: [321, 1321],
      instances: allowWebAssembly ? 1 : 0,
    })
  })

  it('reads LAZ, or says that it cannot', () => {
    if (allowWebAssembly) expect(seen.laz).toEqual([1, 2, 3])
    else expect(seen.laz).toMatch(/LAZ.*WebAssembly/)
  })
})
