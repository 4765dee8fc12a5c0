/**
 * Times the playground on a PLY file of 5,000,000 points, of which a fifth are repeats. For each
 * step: the time to the answer, to the whole picture, and the longest that the page was blocked.
 */

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { writeCloud } from 'pointset/io'
import { serve } from '../build/site/serve.js'
import { launch, settled } from '../test/browser/chromium.js'

const [COUNT, SIDE] = [5_000_000, 2000]
const positions = new Float32Array(3 * COUNT)
for (let i = 0; i < COUNT; i++) {
  const [x, y] = [(i % SIDE) / 10, (Math.floor(i / SIDE) % SIDE) / 10]
  positions.set([x, y, 10 * Math.sin(x / 30) * Math.cos(y / 40)], 3 * i)
}
const folder = mkdtempSync(join(tmpdir(), 'pointset-'))
const file = join(folder, 'large.ply')
writeFileSync(file, writeCloud({ positions }, { format: 'ply' }))

const [browser, server] = await Promise.all([launch(), serve()])
const page = await browser.newPage({ viewport: { width: 1100, height: 620 } })
await page.goto(`${server.url}playground/`)
await settled(page)
await page.evaluate(() => {
  let last = performance.now()
  globalThis.blocked = 0
  setInterval(() => {
    globalThis.blocked = Math.max(globalThis.blocked, performance.now() - last)
    last = performance.now()
  }, 5)
})

const steps = {
  open: () => page.setInputFiles('#file-a', file),
  'set a tolerance': () => page.fill('#slider', '30'),
  'turn the view': () => page.press('canvas', 'ArrowLeft'),
  download: () => Promise.all([page.waitForEvent('download'), page.click('#download')]),
}
const rows = {}
for (const [name, step] of Object.entries(steps)) {
  await page.evaluate('blocked = 0')
  const start = performance.now()
  const elapsed = () => Math.round(performance.now() - start)
  await step()
  await page.waitForSelector('body:not(.stale)', { timeout: 120_000 })
  const answer = elapsed()
  await settled(page)
  const blocked = Math.round(await page.evaluate('blocked'))
  rows[name] = { 'answer, ms': answer, 'picture, ms': elapsed(), 'longest block, ms': blocked }
}
console.table(rows)

await browser.close()
server.close()
rmSync(folder, { recursive: true })
