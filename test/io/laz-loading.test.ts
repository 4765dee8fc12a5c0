import { afterEach, expect, test, vi } from 'vitest'
import { startDecoder } from '../../src/io/formats/las/laz.js'

afterEach(() => {
  vi.doUnmock('laz-perf')
  vi.unstubAllGlobals()
})

test('a wrong path to the decoder is named, with the option that gave it', async () => {
  await expect(startDecoder('missing/laz-perf.wasm')).rejects.toThrow(
    /did not load \(.*ENOENT.*missing.laz-perf.wasm'\): check that the `lazWasmUrl` option/,
  )
})

test('a runtime without WebAssembly is told so', async () => {
  vi.stubGlobal('WebAssembly', undefined)
  await expect(startDecoder()).rejects.toThrow(/it needs WebAssembly/)
})

test.each([
  ["Error: ENOENT: no such file or directory, open '/app/laz-perf.wasm'", 'serverExternalPackages'],
  ['both async and sync fetching of the wasm failed', 'serve laz-perf/lib/web/laz-perf.wasm'],
  ['CompileError: Wasm code generation disallowed by embedder', 'wasm-unsafe-eval'],
])('"%s" is shown with its remedy', async (reason, remedy) => {
  const cause = new Error(`Aborted(${reason}). Build with -sASSERTIONS for more info.`)
  vi.doMock('laz-perf', () => ({ default: { createLazPerf: () => Promise.reject(cause) } }))
  const error = await startDecoder().catch((thrown) => thrown)
  expect(error.message).toContain(`did not load (${reason}): `)
  expect(error.message).toContain(remedy)
  expect(error.cause).toBe(cause)
})
