import { afterEach, expect, test, vi } from 'vitest'
import { registerCleanup } from '../../src/cli/job/cleanup.js'

afterEach(() => vi.restoreAllMocks())

const fire = (event) => process.listeners(event).at(-1)(event)

test('a cleanup runs once, and signals are caught until it is done', () => {
  const before = process.listenerCount('SIGINT')
  const seen = []
  const run = registerCleanup(() => void seen.push(process.listenerCount('SIGINT')))
  run()
  run()
  expect([...seen, process.listenerCount('SIGINT')]).toEqual([before + 1, before])
})

test('on exit the cleanups run from the newest, even after one that fails', () => {
  const order = []
  registerCleanup(() => void order.push('first'))
  registerCleanup(() => {
    order.push('second')
    throw new Error('busy')
  })
  fire('exit')
  expect(order).toEqual(['second', 'first'])
})

test('a second signal waits for a slow cleanup, and for one that is registered meanwhile', async () => {
  const order = []
  vi.spyOn(process, 'kill').mockImplementation(() => order.push('killed') > 0)
  registerCleanup(async () => {
    await new Promise(setImmediate)
    registerCleanup(() => void order.push('late'))
    order.push('slow')
  })
  await Promise.all([fire('SIGINT'), fire('SIGINT')])
  expect(order.slice(0, 3)).toEqual(['slow', 'late', 'killed'])
})
