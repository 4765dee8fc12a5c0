import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { readCloud } from 'pointset/io'
import { describe, expect, it } from 'vitest'
import { SITE } from '../../build/site/serve.js'
import { paths } from '../docs/pages.js'
import { lazChunk, lazFile } from '../support/laz.js'
import { settled } from './chromium.js'
import { DEVICES, SUBFOLDER, usePlayground } from './playground.js'

const read = (path) => readFileSync(join(SITE, path), 'utf8')

it('has every page of the manual', () => {
  const pages = paths.filter((path) => path !== 'README.md').map((path) => basename(path))
  const built = readdirSync(join(SITE, 'manual')).map((name) => name.replace(/html$/, 'md'))
  expect(built.sort()).toEqual(pages.sort())
})

it('has no link that is broken or leaves its folder', () => {
  const pages = readdirSync(SITE, { recursive: true }).filter((path) => path.endsWith('.html'))
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/ (?:href|src)="(?!https?:|data:)([^"]*)"/g)]
      .filter(([, link]) => {
        const { pathname, hash } = new URL(link, `file://${SUBFOLDER}${page}`)
        const path = pathname.slice(SUBFOLDER.length)
        if (!pathname.startsWith(SUBFOLDER) || !existsSync(join(SITE, path))) return true
        return hash !== '' && !read(path).includes(`id="${decodeURI(hash.slice(1))}"`)
      })
      .map(([, link]) => `${page}: ${link}`),
  )
  expect(pages.length).toBeGreaterThan(50)
  expect(broken).toEqual([])
})

it.each(['PointSet', 'PointMap', 'EdgeSet', 'EdgeMap', 'HashSet', 'HashMap'])(
  'lists %s as a class, with its constructor and methods',
  (name) => {
    expect(read('modules/pointset.html')).toContain(`href="../classes/pointset.${name}.html"`)
    for (const member of ['constructor', 'has', ...(name.endsWith('Map') ? ['groupby'] : [])])
      expect(read(`classes/pointset.${name}.html`)).toContain(`id="${member}"`)
    for (const kind of ['interfaces', 'variables'])
      expect(existsSync(join(SITE, kind, `pointset.${name}.html`))).toBe(false)
  },
)

describe.each(Object.keys(DEVICES))('from a subfolder, on a %s', (device) => {
  const user = usePlayground(DEVICES[device])

  it('goes from the playground to the manual, searches, and comes back for a LAZ file', async () => {
    const { page } = user
    const failures = []
    page.on('response', (response) => response.status() >= 400 && failures.push(response.url()))
    await page.getByRole('link', { name: 'Manual' }).click()
    await page.waitForURL('**/manual/playground.html')

    // The first word is only in the text of the manual, and the second is a name in the reference.
    const targets = { webpack: 'manual/getting-started', EdgeSet: 'classes/pointset.EdgeSet' }
    for (const [word, target] of Object.entries(targets)) {
      await page.click('#tsd-search-trigger')
      await page.waitForFunction(() => window.searchData)
      await page.locator('#tsd-search-input').pressSequentially(word, { delay: 100 })
      await page.click(`#tsd-search-results a[href$="${target}.html"]`)
      await page.waitForURL(`**${SUBFOLDER}${target}.html`)
      const width = await page.evaluate(() => document.documentElement.scrollWidth)
      expect(width).toBe(DEVICES[device].viewport.width)
    }

    if (device === 'phone') await page.click('#tsd-toolbar-menu-trigger')
    await page.getByRole('link', { name: 'Playground', exact: true }).click()
    await page.waitForURL(`**${SUBFOLDER}playground/index.html`)
    await settled(page)
    const chunks = [1, 4, 1].map((x) => lazChunk([x, 2, 3]))
    await user.open({ 'survey.laz': lazFile(chunks) })
    expect(await user.counts()).toEqual(['3', '2', '1'])
    const { positions } = await readCloud(await user.expectDownloadAsCommand())
    expect([...positions]).toEqual([1, 2, 3, 4, 2, 3])
    expect(failures).toEqual([])
  })
})
