/** Runs a module in a browser. Its page posts the result to the server that it came from. */

import { once } from 'node:events'
import { createServer } from 'node:http'
import { extname } from 'node:path'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { openBrowser } from './launcher.js'

const TYPES = { '': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' }

const PAGE = {
  '/': '<!doctype html><script type="module" src="/post.js"></script>',
  '/post.js': `
    const outcome = await import('/main.js')
      .then(async (main) => ({ result: await main.default }))
      .catch((error) => ({ error: String(error) }))
    await fetch('/', { method: 'POST', body: JSON.stringify(outcome) })`,
}

/**
 * Serves `files`, which are given by path, to a new process of 'chromium', 'firefox' or 'webkit'.
 * Returns the default export of '/main.js', which may be a promise.
 */
export async function visit(browser, files, { headers = {}, timeout = 50_000 } = {}) {
  const served = { ...files, ...PAGE }
  const server = createServer(async (request, response) => {
    if (request.method === 'POST') server.emit('outcome', await json(request))
    if (!Object.hasOwn(served, request.url)) return response.writeHead(404).end()
    const type = TYPES[extname(request.url)]
    response.writeHead(200, { 'content-type': type, ...headers }).end(served[request.url])
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { ended, close } = openBrowser(browser, `http://127.0.0.1:${server.address().port}/`)
  try {
    const { result, error } = await Promise.race([
      once(server, 'outcome').then(([outcome]) => outcome),
      ended.then((log) => ({ error: `it ended with no result\n${log}` })),
      setTimeout(timeout, { error: `no result came in ${timeout} ms` }, { ref: false }),
    ])
    if (error) throw new Error(`${browser}: ${error}`)
    return result
  } finally {
    await close()
    server.close()
  }
}
