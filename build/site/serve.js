/** Serves a folder to this machine only. Run as a program, it serves the built site. */

import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const SITE = fileURLToPath(new URL('../../docs/site', import.meta.url))

const TYPES = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
}

/** Starts a server, with the folder's files under the path `base`. Port 0 picks a free port. */
export async function serve({ folder = SITE, base = '/', port = 0, headers = {} } = {}) {
  const server = createServer(async (request, response) => {
    try {
      // Parsing resolves every "..", so the path cannot leave the folder.
      const { pathname } = new URL(request.url, 'http://127.0.0.1')
      if (!pathname.startsWith(base)) return response.writeHead(404).end()
      const path = pathname.replace(/\/$/, '/index.html').slice(base.length)
      const content = await readFile(join(folder, path))
      const type = TYPES[extname(path)] ?? 'text/plain'
      response.writeHead(200, { 'content-type': type, ...headers }).end(content)
    } catch {
      response.writeHead(404).end()
    }
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  return { url: `http://127.0.0.1:${server.address().port}${base}`, close: () => server.close() }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve({ port: Number(process.env.PORT ?? 0) })
  console.log(`The playground is at ${url}playground/\nThe manual is at ${url}`)
}
