import { buildSync } from 'esbuild'
import { beforeAll, describe, expect, it } from 'vitest'
import { onePointLaz } from '../support/laz.js'
import { DEVICES, usePlayground } from './playground.js'

const [probe] = buildSync({
  entryPoints: ['test/browser/probe.js'],
  bundle: true,
  format: 'esm',
  write: false,
}).outputFiles

describe.each([true, false])('with WebAssembly allowed: %s', (allowWebAssembly) => {
  const policy = `script-src 'self'${allowWebAssembly ? " 'unsafe-eval'" : ''}`
  const headers = { 'content-security-policy': policy }
  const user = usePlayground(DEVICES.desktop, headers)
  beforeAll(() =>
    user.page.route('**/probe.js', (route) =>
      route.fulfill({ body: probe.text, contentType: 'text/javascript', headers }),
    ),
  )

  it('runs the core and the readers in a page and in a worker', async () => {
    await user.page.addScriptTag({ url: 'probe.js', type: 'module' })
    const inWorker = () =>
      new Promise((resolve) => {
        new Worker('probe.js', { type: 'module' }).onmessage = ({ data }) => resolve(data)
      })
    const expected = {
      counts: [100, 50, 100, 100, 100, 100, 100, 1],
      hasWebAssembly: allowWebAssembly,
    }
    expect(await user.page.evaluate(() => globalThis.probeResult)).toEqual(expected)
    expect(await user.page.evaluate(inWorker)).toEqual(expected)
  })

  it('dedupes the sample', async () => {
    await user.set({ amount: '0.01' })
    expect(await user.counts()).toEqual(['76,000', '60,000', '16,000'])
    if (process.env.SCREENSHOT && allowWebAssembly)
      await user.page.screenshot({ path: process.env.SCREENSHOT })
  })

  it('reads LAZ, or says that it cannot', async () => {
    await user.open({ 'survey.laz': onePointLaz() })
    if (allowWebAssembly) await user.expectDownloadAsCommand('survey-deduped.las')
    else expect(await user.text('messages')).toMatch(/^survey.laz: .*LAZ.*WebAssembly/)
  })
})
