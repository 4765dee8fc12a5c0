import { execFileSync } from 'node:child_process'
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

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'))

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

describe('a mention of a class or function', () => {
  /** The linked names in a page's inline code, with the code that comes before each. */
  const linksIn = (path) =>
    Array.from(
      read(path).matchAll(/(?<=<code>([^<]*))<a href="([^"]*)">(\w+)/g),
      ([, before, href, name]) => ({ before, href, name }),
    )

  it.each([
    ['guide/which-function', 'classes/pointset.PointSet'],
    ['guide/which-function', 'functions/pointset.union'],
    ['guide/which-function', 'functions/pointset_io.subtractClouds'],
    ['reference/bulk', 'functions/pointset_three.mergeVertices'],
    ['reference/integrations', 'classes/pointset_immutable.ImmutablePointSet'],
  ])('in %s links to %s, once', (page, target) => {
    const links = linksIn(`${page}.html`).filter(({ href }) => href === `../${target}.html`)
    expect(links.map(({ name }) => name)).toEqual([target.split('.')[1]])
  })

  it('is linked where it first comes', () => {
    const [first] = read('guide/which-function.html').match(/<code>(<a [^>]*>)?PointSet\b/)
    expect(first).toContain('classes/pointset.PointSet.html')
  })

  it('is linked where a program imports it', () => {
    expect(read('reference/integrations.html')).toContain(
      '<a href="../functions/pointset_xxhash.loadXxhash.html">loadXxhash</a></span>',
    )
  })

  it('is not linked if it is a method or a command of the same name', () => {
    const links = builtPages.flatMap(linksIn)
    expect(links.filter(({ before }) => before.endsWith('.'))).toEqual([])
    expect(read('reference/command.html')).toContain('<code>dedupe</code>')
    expect(read('reference/command.html')).not.toMatch(/functions\/pointset\.(dedupe|union)\./)
  })
})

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
    ['--webpack', 'guide/web'],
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

  it('has the version on the front page, and a program that prints what the page says', async () => {
    const { page } = user
    await visit('')
    await page.waitForSelector('.col-content pre')
    expect(await page.innerText('header .title')).toContain(readJson('package.json').version)
    for (const part of ['header .title', '.col-content pre']) {
      expect(await user.sees(part), part).toBe(true)
    }
    const [input, output] = await page.locator('.col-content pre code').allInnerTexts()
    const printed = execFileSync(process.execPath, ['--input-type=module'], { input })
    expect(String(printed).trim()).toBe(output.trim())
    await page.locator('pre').getByRole('link', { name: 'PointSet' }).click()
    await page.waitForURL(`**${SUBFOLDER}classes/pointset.PointSet.html`)
  })

  it('leads from each page of the guide to the next', async () => {
    const { page } = user
    const addresses = readJson('typedoc.json').projectDocuments.map((path) =>
      path.replace('README', 'guide/overview').replace(/^docs\/|\.md$/g, ''),
    )
    const guideLength = addresses.filter((address) => address.startsWith('guide/')).length
    expect(guideLength).toBeGreaterThan(5)
    await visit(`${addresses[0]}.html`)
    for (const address of addresses.slice(1, guideLength + 1)) {
      await page.getByRole('link', { name: /^Next: / }).click()
      await page.waitForURL(`**${SUBFOLDER}${address}.html`)
    }
    expect(await page.locator('[rel=next]').count()).toBe(0)
  })

  it('shows all the columns in "Which function do I use?", each with its heading', async () => {
    const { page } = user
    await visit('guide/which-function.html')
    await page.waitForSelector('table')
    for (const width of device === 'phone' ? [320, 375, 667, 844] : [800, 1100, 1200, 1280]) {
      await page.setViewportSize({ width, height: 600 })
      const overflows = await page.$$eval('table', (tables) =>
        tables.map((table) => table.scrollWidth - table.clientWidth),
      )
      expect(new Set(overflows), `${width} wide`).toEqual(new Set([0]))
      expect(await page.locator('td:not(:empty)').filter({ visible: false }).count()).toBe(0)
      const cell = page.locator('td', { hasText: 'subtractClouds' })
      const label = await cell.evaluate((td) => getComputedStyle(td, '::before').content)
      const hasHeadings = await page.locator('thead').first().isVisible()
      expect(label).toBe(hasHeadings ? 'none' : '"in a file"')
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
