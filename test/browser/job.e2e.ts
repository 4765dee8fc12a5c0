import { readdirSync, readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { writeCloud } from 'pointset/io'
import { describe, expect, it } from 'vitest'
import { sampleMesh, sampleScan, sampleStrips } from '../../docs/demo/sample.js'
import { settled } from './chromium.js'
import { DEVICES, usePlayground } from './playground.js'

const scan = writeCloud({ positions: sampleScan() }, { format: 'ply' })
const [west, east] = sampleStrips().map((positions) =>
  writeCloud({ positions }, { format: 'las', scale: 0.001 }),
)

describe.each(Object.keys(DEVICES))('on a %s', (device) => {
  const user = usePlayground(DEVICES[device])

  it('takes a typed tolerance, and downloads what the command writes', async () => {
    await user.open({ 'scan.ply': scan })
    await user.page.getByRole('textbox', { name: 'Tolerance' }).pressSequentially('0.01')
    await expect.poll(user.counts, { timeout: 20_000 }).toEqual(['76,000', '60,000', '16,000'])
    expect(await user.text('command')).toBe(
      'pointset dedupe scan.ply --tolerance 0.01 -o scan-deduped.ply',
    )
    await user.expectDownloadAsCommand()
  })

  it('keeps the slider and the typed number in step', async () => {
    const [slider, amount] = ['#slider', '[name=amount]'].map((field) => user.page.locator(field))
    await user.set({ amount: '0,008' })
    await slider.press('ArrowRight')
    await settled(user.page)
    expect([await amount.inputValue(), await user.text('kept')]).toEqual(['0.01', '60,000'])
    await slider.press('Home')
    await settled(user.page)
    expect([await amount.inputValue(), await user.text('removed')]).toEqual([
      '',
      expect.stringMatching(/^8,0\d\d$/),
    ])
  })

  it('thins by voxel, with a rule for what to keep, into another format', async () => {
    await user.open({ 'cells.xyz': '0.1 0.1 1\n0.2 0.2 5\n1.5 0 2\n' })
    await user.set({ mode: 'voxel', amount: '1', by: 'x, y', keep: 'max:z', output: 'csv' })
    expect(String(await user.expectDownloadAsCommand())).toBe('x,y,z\n0.2,0.2,5\n1.5,0,2\n')
  })

  it('intersects, subtracts and unites with a second file', async () => {
    await user.open({ 'west.las': west })
    await user.set({ operation: 'subtract' })
    expect(await user.text('messages')).toMatch(/Open a second file/)
    expect(await user.page.isDisabled('#download')).toBe(true)
    await user.open({ 'east.las': east }, 'b')
    await user.set({ amount: '0.01' })
    const kept = { subtract: '22,000', intersect: '16,000', union: '60,000' }
    for (const [operation, count] of Object.entries(kept)) {
      await user.set({ operation })
      expect(await user.text('kept')).toBe(count)
      await user.expectDownloadAsCommand()
    }
    expect(await user.legend()).toEqual([
      'Kept from A 38,000',
      'Removed 16,000',
      'Added from B 22,000',
    ])
    expect((await user.picture()).green.area).toBeGreaterThan(1000)
  })

  it('welds a mesh, and tells what an output format leaves out', async () => {
    await user.open({ 'ring.stl': writeCloud(sampleMesh(), { format: 'stl' }) })
    await user.set({ amount: '0.01', dropRepeatedFaces: true, encoding: 'ascii' })
    await user.expectDownloadAsCommand()
    await user.set({ output: 'pcd', encoding: 'compressed', precision: 'double' })
    await user.expectDownloadAsCommand()
    expect(await user.text('messages')).toMatch(/^ring-deduped.pcd: left out .*faces/)
    expect(await user.sees('#messages p')).toBe(true)
  })

  it("offers a table's columns when an error asks for them", async () => {
    expect(await user.page.isVisible('#reading')).toBe(false)
    await user.open({ 'labels.csv': 'p1,1,2,3\np2,4,5,6\np3,1,2,3\n' })
    expect(await user.text('messages')).toMatch(/^labels.csv: .*Columns/)
    for (const part of ['#messages p', '#download', '[name=columns]'])
      expect(await user.sees(part), part).toBe(true)
    expect(await user.page.isDisabled('#download')).toBe(true)
    await user.page.getByRole('link', { name: 'Columns' }).click()
    await user.page.keyboard.type('2,3,4')
    await user.set({ delimiter: ',' })
    expect([await user.text('messages'), await user.text('kept')]).toEqual(['', '2'])
    expect(String(await user.expectDownloadAsCommand())).toBe('p1,1,2,3\np2,4,5,6\n')
  })

  it("takes names for a table's columns", async () => {
    await user.open({ 'ids.txt': '1 0.5 2 3\n2 4 5 6\n3 0.5 2 3\n' })
    await user.set({ names: 'id,x,y,z' })
    expect([await user.text('messages'), await user.text('kept')]).toEqual(['', '2'])
    expect(String(await user.expectDownloadAsCommand())).toBe('1 0.5 2 3\n2 4 5 6\n')
  })

  it('offers a scale when LAS needs one', async () => {
    await user.open({ 'fine.xyz': '0.12345678912345 1e9 3\n4 -5e9 6\n' })
    await user.set({ output: 'las' })
    await user.page.click('#download')
    await user.page.getByRole('link', { name: 'LAS scale' }).click()
    await user.page.keyboard.type('10')
    await user.expectDownloadAsCommand()
  })

  it('counts the points that are not finite, and can drop them', async () => {
    await user.open({ 'gaps.xyz': '1 2 3\nnan 0 0\n4 5 6\n0 inf 0\n' })
    expect(await user.text('messages')).toMatch(/^gaps.xyz: 2 points are not finite/)
    expect([await user.text('kept'), await user.legend()]).toEqual(['4', ['Kept 4']])
    expect((await user.picture()).blue.area).toBeGreaterThan(20)
    await user.page.getByRole('link', { name: 'Drop points' }).click()
    await user.page.keyboard.press('Space')
    expect(String(await user.expectDownloadAsCommand())).toBe('1 2 3\n4 5 6\n')
  })

  it("shows a reader's warning for as long as it holds", async () => {
    await user.open({ 'flat.csv': 'x,y,depth\n1,2,3\n' })
    await user.set({ amount: '1' })
    expect(await user.text('messages')).toMatch(/^flat.csv: .*z is 0; Columns can/)
    await user.set({ columns: 'x,y,depth' })
    expect(await user.text('messages')).toBe('')
  })

  it.each([
    [{ amount: '-1' }, 'Tolerance expects a number, 0 or more, and got "-1"'],
    [{ keep: 'central' }, 'Keep: "central" needs Voxel'],
  ])('refuses %o', async (settings, message) => {
    await user.set(settings)
    expect(await user.text('messages')).toBe(message)
    expect(await user.page.isDisabled('#download')).toBe(true)
  })

  it('keeps long names and errors as text, and in sight', async () => {
    const name = `<b>${'long'.repeat(20)}.xyz`
    await user.drop([[name, '1 2 3\n1 2 3\n4 <b>x 6\n']])
    expect(await user.text('open-a .name')).toBe(name)
    expect(await user.text('messages')).toMatch(/^<b>long.*line 3.*<b>x/)
    expect(await user.page.locator('b:not(.file > b)').count()).toBe(0)
    for (const part of ['#messages p', '#download']) expect(await user.sees(part), part).toBe(true)
    const width = await user.page.evaluate(() => document.documentElement.scrollWidth)
    expect(width).toBe(DEVICES[device].viewport.width)
  })
})

describe('on any device', () => {
  const user = usePlayground({
    ...DEVICES.desktop,
    permissions: ['clipboard-read', 'clipboard-write'],
  })

  it.each(["it's $HOME & `more` *", '-o', 'Höhe\n2'])('quotes the name %j', async (stem) => {
    await user.open({ [`${stem}.csv`]: 'a b;$c;z\n1;2;3\n1;2;3\n' })
    await user.set({ columns: 'a b,$c,z', delimiter: ';' })
    await user.expectDownloadAsCommand(`${stem}-deduped.csv`)
    await user.page.click('#copy')
    await expect.poll(() => user.text('copy')).toBe('Copied')
    const copied = await user.page.evaluate(() => navigator.clipboard.readText())
    expect(copied).toBe(await user.text('command'))
  })

  it('reads gzip, and takes the format from the name', async () => {
    await user.open({ 'scan.txt.gz': gzipSync('1 2 3\n1 2 3\n') })
    await user.expectDownloadAsCommand('scan-deduped.txt')
  })

  it('takes dropped files as A and B, as B alone, or as a fresh start', async () => {
    await user.drop([
      ['same.xyz', '1 2 3\n4 5 6\n'],
      ['same.xyz', '1 2 3\n'],
    ])
    expect(await user.text('command')).toMatch(/^pointset intersect A\/same.xyz B\/same.xyz /)
    expect(await user.text('kept')).toBe('1')
    await user.drop([['far.xyz', '7 8 9\n']], '#open-b')
    expect(await user.text('kept')).toBe('0')
    await user.set({ amount: '5' })
    await user.drop([['new.xyz', '7 8 9\n']])
    expect(await user.text('command')).toBe('pointset dedupe new.xyz -o new-deduped.xyz')
  })

  it('names the dropped files that it has no room for', async () => {
    const files = ['a', 'b', 'c', 'd'].map((stem) => [`${stem}.xyz`, '1 2 3\n'])
    await user.drop(files.slice(0, 3))
    expect(await user.text('command')).toMatch(/intersect a.xyz b.xyz /)
    expect(await user.text('messages')).toMatch(/^c.xyz: not opened/)
    await user.drop(files.slice(1), '#open-b')
    expect(await user.text('messages')).toMatch(/^c.xyz, d.xyz: not opened/)
    await user.drop(files.slice(0, 2))
    expect(await user.text('messages')).toBe('')
  })

  it('steps through the samples by the arrow keys', async () => {
    const opened = []
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowUp', 'ArrowUp']) {
      await user.page.press('#sample', key)
      opened.push(await user.text('name-a'))
    }
    expect(opened).toEqual(['west.ply', 'ring.stl', 'west.ply', 'scan.ply'])
    await user.open({ 'own.xyz': '1 2 3\n' })
    expect(await user.page.inputValue('#sample')).toBe('')
  })

  it('keeps the focus on Download, and on the legend when a result arrives', async () => {
    const focused = () => user.page.evaluate(() => document.activeElement.id)
    const downloadByKey = () =>
      Promise.all([user.page.waitForEvent('download'), user.page.keyboard.press('Enter')])
    await user.page.focus('#download')
    await downloadByKey()
    expect(await focused()).toBe('download')
    await downloadByKey()

    await user.page.focus('#layer-kept')
    await user.page.$eval('#slider', (slider) => {
      slider.value = 30
      slider.dispatchEvent(new Event('input', { bubbles: true }))
    })
    await settled(user.page)
    expect(await focused()).toBe('layer-kept')
  })

  it('has a field for every option that a message can name', async () => {
    const named = readdirSync('src/io', { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => readFileSync(`src/io/${file}`, 'utf8'))
      .map((source) => source.replace(/^ *(\/\/|\/?\*).*/gm, '')) // A comment is not a message.
      .flatMap((code) => [...code.matchAll(/`(\w+)\\?` option/g)])
      .map(([, option]) => option)
    const fields = await user.page.$$eval('[name]', (all) =>
      all.map((field) => (field.name === 'mode' ? field.value : field.name)),
    )
    expect(named).toContain('columns')
    // The page serves the decoder where the library looks for it.
    expect(new Set(named.filter((option) => !fields.includes(option)))).toEqual(
      new Set(['lazWasmUrl']),
    )
  })
})

describe('on a phone held sideways', () => {
  const user = usePlayground(DEVICES.phone)

  it.each([
    [568, 320],
    [667, 375],
    [844, 390],
  ])('keeps the controls in reach under warnings, at %d by %d', async (width, height) => {
    await user.page.setViewportSize({ width, height })
    await user.open({ 'gaps.csv': 'lon,lat,depth\n8,50,1\n8.1,50.1,2\nnan,0,0\n' })
    expect(await user.page.locator('#messages p').count()).toBeGreaterThan(2)
    for (const part of ['#open-a', '[aria-label=Operation]', '[name=amount]', '#download'])
      expect(await user.sees(part), part).toBe(true)
    expect((await user.page.locator('canvas').boundingBox()).height).toBeGreaterThan(height / 3)
  })
})

describe('without WebGL', () => {
  const user = usePlayground(DEVICES.desktop)

  it('does all but draw', async () => {
    await user.page.addInitScript(() => {
      const { getContext } = HTMLCanvasElement.prototype
      HTMLCanvasElement.prototype.getContext = function (kind) {
        return kind === '2d' ? getContext.call(this, kind) : null
      }
    })
    await user.page.reload()
    await user.open({ 'few.xyz': '1 2 3\n1 2 3\n' })
    expect(await user.text('messages')).toMatch(/no WebGL/)
    await user.expectDownloadAsCommand()
  })
})
