/** The built command and Redis as processes, each ended with its test. */

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { fileURLToPath } from 'node:url'
import { onTestFinished, vi } from 'vitest'

export const COMMAND = fileURLToPath(new URL('../../../dist/cli.js', import.meta.url))
export const PASSWORD = 'open-sesame'

export const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 })

export function start(program, args, options) {
  const child = spawn(program, args.map(String), options)
  const said = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (said[name] += text))
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...said }))
  onTestFinished(async () => {
    // A detached shell leads a process group of its own, which holds the commands that it started.
    if (options.detached && child.stdout.readable) process.kill(-child.pid, 'SIGKILL')
    else child.kill('SIGKILL')
    await ended
  })
  const says = (text) => until(() => (said.stdout + said.stderr).includes(text))
  return { child, said, ended, says }
}

export function pointset(cwd, line, { command = COMMAND, queue = '' } = {}) {
  const env = { ...process.env, POINTSET_QUEUE: queue }
  return start(process.execPath, [command, ...line.split(' ')], { cwd, env })
}

/** A server on a free port of the loopback address, which answers nothing. */
export async function silentServer() {
  const server = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  return { server, port: server.address().port }
}

export async function freePort() {
  const { server, port } = await silentServer()
  await once(server.close(), 'close')
  return port
}

export const urlOf = (port, password = PASSWORD) => `redis://:${password}@127.0.0.1:${port}`

export async function startRedis(cwd, given = undefined, more = []) {
  const port = given ?? (await freePort())
  const settings = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--requirepass', PASSWORD]
  const redis = start('redis-server', [...settings, ...more], { cwd })
  await redis.says('Ready to accept')
  return { ...redis, port, url: urlOf(port) }
}

export async function startWorker(root, url) {
  const worker = pointset(root, 'worker --root . --jobs 1', { queue: url })
  await worker.says('taking tasks')
  return worker
}
