import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inflateSync } from 'node:zlib'
import { readCloud } from 'pointset/io'
import { describe, expect, it, onTestFinished } from 'vitest'
import { brokenLinks } from '../../build/site/links.js'
import { SITE } from '../../build/site/serve.js'
import { folder } from '../cli/command.js'
import { lazChunk, lazFile } from '../support/laz.js'
import { settled } from './chromium.js'
import { everyHover } from './hovers.js'
import { DEVICES, SUBFOLDER, usePlayground } from './playground.js'

const read = (path) => readFileSync(join(SITE, path), 'utf8')

const builtPages = readdirSync(SITE, { recursive: true }).filter((path) => path.endsWith('.html'))

it('has every page of the manual', () => {
  const pages = readdirSync('docs', { recursive: true })
    .filter((path) => path.endsWith('.md') && !path.startsWith('site'))
    .map((path) => path.replace(/md$/, 'html'))
  expect(pages.length).toBeGreaterThan(15)
  expect(builtPages).toEqual(expect.arrayContaining(pages))
})

it('has a heading for every section that a search can find', () => {
  const packed = Buffer.from(read('assets/search.js').split('"')[1], 'base64')
  const sections = JSON.parse(inflateSync(packed).toString())
    .rows.map(({ url }) => url.split('#'))
    .filter(([path, id]) => id && /^(guide|reference|contributing)/.test(path))
  expect(sections.length).toBeGreaterThan(50)
  expect(sections.filter(([path, id]) => !read(path).includes(`id="${id}"`))).toEqual([])
})

it('finds links that are broken or leave the folder, which fail the build', () => {
  const good = ['b.html', 'b.html#here', '#top', 'https://example.com/']
  const bad = ['c.html', 'b.html#gone', '#gone', '/b.html', '../b.html']
  const site = folder({
    'a.html': `<p id="top">${[...good, ...bad].map((link) => `<a href="${link}">`)}`,
    'b.html': '<p id="here">',
  })
  expect(brokenLinks(site.path('.'))).toEqual(bad.map((link) => `a.html: ${link}`))
})

describe('the API, as users see it', () => {
  const INTERNAL = /\b(Keyed(Set|Map)|Persistent(Set|Map)|\w+(Set|Map)Base|CollectionOptions)\b/
  const hovers = everyHover()

  it('names no internal type on a page', () => {
    const pages = builtPages.filter((path) => !path.startsWith('contributing'))
    expect(pages.filter((path) => INTERNAL.test(read(path)))).toEqual([])
  })

  it('opens the hover of each member with a type that users can import', () => {
    const exported = hovers.map(({ code }) => code.match(/^(?:0 as )?(\w+)(?:<.*>)?$/)?.[1])
    const owners = hovers.map(
      ({ signature }) => signature.match(/^\(\w+\) (?:pointset\.)?(\w+)(?:<.*?>)?\./)?.[1],
    )
    expect(owners.filter(Boolean).length).toBeGreaterThan(400)
    expect(hovers.filter((_, i) => owners[i] && !exported.includes(owners[i]))).toEqual([])
    expect(hovers.filter(({ signature }) => INTERNAL.test(signature))).toEqual([])
  })

  it('says in the hover of each constructor what the collection is', () => {
    const constructors = hovers.filter(({ code }) => /^new \w+(Set|Map)\(/.test(code))
    expect(constructors).toHaveLength(10)
    for (const { code, doc } of constructors) {
      expect(doc, code).toMatch(/Makes a (persistent )?(set of|map whose keys are) /)
    }
  })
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

  /** Types into the search field, and returns the links of the first three results. */
  async function search(words) {
    const { page } = user
    await page.click('#tsd-search-trigger')
    await page.waitForSelector('#tsd-search-status:empty', { state: 'attached' })
    await page.fill('#tsd-search-input', words)
    await page.waitForSelector('#tsd-search-results a')
    return page.locator('#tsd-search-results li:nth-child(-n + 3) a')
  }

  /** Opens a page of the site for one test, and then returns to the playground. */
  async function visit(path) {
    const playground = user.page.url()
    onTestFinished(() => user.page.goto(playground).then(() => settled(user.page)))
    await user.page.goto(new URL(SUBFOLDER + path, playground).href)
  }

  it.each([
    ['remove duplicates', 'guide/which-function'],
    ['downsample', 'guide/which-function'],
    ['tolerance', 'guide/tolerance'],
    // Punctuation, as in a flag, is no operator.
    ['--webpack', 'guide/getting-started'],
    ['EdgeSet', 'classes/pointset.EdgeSet'],
  ])('has, for "%s", %s among the first three results', async (words, target) => {
    await visit('reference/files.html')
    const results = await search(words)
    const paths = await results.evaluateAll((links) => links.map((link) => link.pathname))
    expect(paths).toContain(`${SUBFOLDER}${target}.html`)
    await results.nth(paths.indexOf(`${SUBFOLDER}${target}.html`)).click()
    await user.page.waitForURL(`**${SUBFOLDER}${target}.html*`)
    const width = await user.page.evaluate(() => document.documentElement.scrollWidth)
    expect(width).toBe(DEVICES[device].viewport.width)
  })

  it('has a front page that leads to Getting started and the playground', async () => {
    const { page } = user
    await visit('')
    const parts = page.locator('#tsd-nav-container > li > details > summary')
    await parts.first().waitFor({ state: 'attached' })
    expect(await parts.allTextContents()).toEqual(['Guide', 'Reference', 'API', 'Contributing'])
    const targets = { 'Getting started': 'guide/getting-started', Playground: 'playground/index' }
    for (const [name, target] of Object.entries(targets)) {
      await page.locator('.col-content').getByRole('link', { name, exact: true }).click()
      await page.waitForURL(`**${SUBFOLDER}${target}.html`)
      await page.goBack()
    }
  })

  it('goes from the playground to the manual, and comes back for a LAZ file', async () => {
    const { page } = user
    const failures = []
    const { origin } = new URL(page.url())
    page.on('response', (response) => response.status() >= 400 && failures.push(response.url()))
    page.on('request', (sent) => new URL(sent.url()).origin !== origin && failures.push(sent.url()))
    await page.getByRole('link', { name: 'Manual' }).click()
    await page.waitForURL('**/guide/playground.html')

    if (device === 'phone') await page.click('#tsd-toolbar-menu-trigger')
    await page
      .locator('header, #tsd-sidebar-links')
      .getByRole('link', { name: 'Playground' })
      .click()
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
