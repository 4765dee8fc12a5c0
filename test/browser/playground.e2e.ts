import { execSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { type Browser, chromium, type Page } from 'playwright-core'
import { readCloud } from 'pointset/io'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { serve } from '../../docs/playground/serve.js'
import { corpus, corpusPath } from '../support/corpus.js'

let browser: Browser
beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execSync('command -v chromium').toString().trim()
  browser = await chromium.launch({ executablePath, args: ['--disable-quic'] })
})
afterAll(() => browser.close())

describe.each([true, false])('with WebAssembly allowed: %s', (allowWebAssembly) => {
  let server: { url: string; close(): void }
  let page: Page
  const text = (id) => expect.poll(() => page.textContent(`#${id}`), { timeout: 20_000 })
  const picture = () => page.evaluate(() => document.querySelector('canvas').toDataURL())
  const drop = (name, content) =>
    page.evaluate(
      ([name, bytes]) => {
        const dataTransfer = new DataTransfer()
        dataTransfer.items.add(new File([Uint8Array.from(bytes)], name))
        document.dispatchEvent(new DragEvent('drop', { dataTransfer }))
      },
      [name, [...Buffer.from(content)]],
    )
  async function download() {
    const [file] = await Promise.all([page.waitForEvent('download'), page.click('#download')])
    return {
      name: file.suggestedFilename(),
      cloud: await readCloud(readFileSync(await file.path())),
    }
  }

  beforeAll(async () => {
    server = await serve({
      allowWebAssembly,
      scripts: [fileURLToPath(new URL('probe.js', import.meta.url))],
    })
    page = await browser.newPage({ viewport: { width: 1100, height: 560 } })
    await page.goto(server.url)
  })
  afterAll(async () => {
    await page.close()
    server.close()
  })

  it('runs the core and the readers in a page and in a worker', async () => {
    await page.addScriptTag({ url: 'probe.js', type: 'module' })
    const inWorker = () =>
      new Promise((resolve) => {
        new Worker('probe.js', { type: 'module' }).onmessage = ({ data }) => resolve(data)
      })
    const expected = {
      counts: [100, 50, 100, 100, 100, 100, 100, 1],
      hasWebAssembly: allowWebAssembly,
    }
    expect(await page.evaluate(() => globalThis.probeResult)).toEqual(expected)
    expect(await page.evaluate(inWorker)).toEqual(expected)
  })

  it('dedupes the sample as the slider moves, and downloads the result', async () => {
    await text('read').toBe('76,000')
    await text('removed').toMatch(/^8,0\d\d$/)
    await page.fill('#tolerance', '35')
    await text('kept').toBe('60,000')
    const { name, cloud } = await download()
    expect([name, cloud.count]).toEqual(['sample-deduped.ply', 60_000])
    if (process.env.SCREENSHOT && allowWebAssembly)
      await page.screenshot({ path: process.env.SCREENSHOT })
  })

  it('draws two colours, and turns when dragged', async () => {
    const [blue, orange] = await page.evaluate(() => {
      const canvas = document.querySelector('canvas')
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
      const counts = [0, 0]
      for (let at = 0; at < data.length; at += 4)
        if (data[at + 3]) counts[+(data[at] > data[at + 2])]++
      return counts
    })
    expect(Math.min(blue, orange)).toBeGreaterThan(5000)
    const before = await picture()
    await page.mouse.move(700, 300)
    await page.mouse.down()
    await page.mouse.move(800, 320, { steps: 3 })
    await page.mouse.up()
    await expect.poll(async () => (await picture()) === before).toBe(false)
  })

  it('shows names and errors as text, and keeps the last good file', async () => {
    await drop('<b>one.xyz', '1 2 3\n1 2 3\n4 5 6\n')
    await text('name').toBe('<b>one.xyz')
    await drop('<b>two.xyz', '1 2 3\n1 2 3\n4 <b>x 6\n')
    await text('message').toMatch(/^<b>two.xyz: .*line 3.*<b>x/)
    expect([await page.locator('b').count(), (await download()).cloud.count]).toEqual([0, 2])
  })

  it('welds a mesh that is chosen with the file dialog', async () => {
    const buffer = Buffer.from(
      'v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 5 4\nf 1 3 4\n',
    )
    await page.setInputFiles('#file', { name: 'mesh.obj', mimeType: 'text/plain', buffer })
    await text('kept').toBe('4')
    expect([...(await download()).cloud.faces.indices]).toEqual([0, 1, 2, 1, 3, 2])
  })

  it.skipIf(!corpus)('reads LAZ, or says that it cannot', async () => {
    await drop('survey.laz', readFileSync(corpusPath('laspy-evlr-v14-f6.laz')))
    if (allowWebAssembly) await text('read').toBe('1,000')
    else await text('message').toMatch(/^survey.laz: .*LAZ/)
  })
})
