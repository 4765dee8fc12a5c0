/** Bundles the playground against the built package, and serves it to this machine alone. */

import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { basename, extname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
}
const here = (name) => fileURLToPath(new URL(name, import.meta.url))

/** Starts a server. `scripts` are further modules to bundle and serve by their file names. */
export async function serve({ port = 0, allowWebAssembly = true, scripts = [] }) {
  const { outputFiles } = await build({
    entryPoints: [here('main.js'), here('worker.js'), ...scripts],
    entryNames: '[name]',
    outdir: 'unwritten',
    write: false,
    bundle: true,
    splitting: true,
    format: 'esm',
  })
  const assets = [
    here('index.html'),
    here('style.css'),
    createRequire(import.meta.url).resolve('laz-perf/lib/web/laz-perf.wasm'),
  ]
  const files = new Map([
    ...outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]),
    ...assets.map((path) => [`/${basename(path)}`, readFileSync(path)]),
  ])
  // LAZ's decoder builds functions from text, so it needs more than 'wasm-unsafe-eval'.
  const policy = `default-src 'self'; img-src data:; script-src 'self'${allowWebAssembly ? " 'unsafe-eval'" : ''}`

  const server = createServer(({ url }, response) => {
    const path = url === '/' ? '/index.html' : url
    if (!files.has(path)) return response.writeHead(404).end()
    response.writeHead(200, {
      'content-type': TYPES[extname(path)],
      'content-security-policy': policy,
    })
    response.end(files.get(path))
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return { url: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() }
}

if (process.argv[1] === here('serve.js')) {
  const { url } = await serve({ port: Number(process.env.PORT ?? 0) })
  console.log(`The playground is at ${url}`)
}
