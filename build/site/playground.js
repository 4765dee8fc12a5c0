/** Bundles the playground with the built package, and adds it to the site that TypeDoc wrote. */

import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { SITE } from './serve.js'

const source = (name) => fileURLToPath(new URL(`../../docs/playground/${name}`, import.meta.url))
// By default, `readCloud` looks for the LAZ decoder beside the script that calls it.
const lazDecoder = createRequire(import.meta.url).resolve('laz-perf/lib/web/laz-perf.wasm')

await build({
  entryPoints: [...['index.html', 'style.css', 'main.ts', 'worker.ts'].map(source), lazDecoder],
  entryNames: '[name]',
  loader: { '.html': 'copy', '.wasm': 'copy' },
  outdir: join(SITE, 'playground'),
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  // The playground's tsconfig.json maps `pointset` to the source, which is only for type checks.
  tsconfigRaw: {},
})
