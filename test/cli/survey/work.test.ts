/** How much each task is given, which is what bounds its memory and the serial part of a job. */

import { expect, it } from 'vitest'
import { lasFile } from '../../io/files.js'
import { random } from '../../support/random.js'
import { SHAPES } from './shapes.js'
import { asTasks, folder } from './tiny.js'

const scan = () => folder({ 'a.las': lasFile(SHAPES['scan lines'](random(1), 2500), { scale: 1 }) })

/** The points that reach the sweep. */
async function swept(tolerance, sizes) {
  const { tasks } = await asTasks(() => scan().run(`dedupe @a.las --tolerance ${tolerance}`), sizes)
  const steps = tasks.filter(({ name }) => name === 'sweep')
  const counts = steps.map(({ input }) => input.runs.reduce((sum, { count }) => sum + count, 0))
  for (const count of counts) expect(count).toBeLessThanOrEqual(sizes.batch)
  return counts.reduce((sum, count) => sum + count, 0)
}

it('leaves the sweep only the borders, where the tolerance is under the spacing', async () => {
  expect(await swept(4, { block: 1000, part: 700, batch: 1000 })).toBeLessThan(125)
})

it('lets a tile decide no more points than a batch holds', async () => {
  expect(await swept(4, { block: 2500, part: 5000, batch: 500 })).toBe(2000)
})

it('spreads distinct keys evenly over the shards', async () => {
  const sizes = { block: 1000, part: 500, batch: 1000 }
  const { tasks } = await asTasks(() => scan().run('dedupe @a.las'), sizes)
  const keys = tasks.filter(({ name }) => name === 'dedupeShard').map(({ output }) => output)
  expect(keys).toHaveLength(5)
  expect(Math.max(...keys)).toBeLessThan(600)
})
