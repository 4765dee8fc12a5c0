/** Drives the playground as a user does. */

import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { afterEach, beforeAll, beforeEach, expect } from 'vitest'
import { serve } from '../../build/site/serve.js'
import { launch, settled } from './chromium.js'

export const SUBFOLDER = '/projects/pointset/'

export const DEVICES = {
  desktop: { viewport: { width: 1100, height: 620 } },
  phone: {
    viewport: { width: 375, height: 667 },
    deviceScaleFactor: 2,
    isMobile: true,
    hasTouch: true,
  },
}

/**
 * Opens the built site's playground for a suite, from a subfolder of the server. Each test starts on
 * the sample, and fails on an uncaught error.
 */
export function usePlayground(device, headers = {}) {
  const user = new User()
  const errors = []
  beforeAll(async () => {
    const [browser, server] = await Promise.all([launch(), serve({ base: SUBFOLDER, headers })])
    user.page = await browser.newPage(device)
    user.page.on('pageerror', (error) => errors.push(error))
    await user.page.goto(`${server.url}playground/`)
    return () => browser.close().then(server.close)
  }, 60_000)
  beforeEach(async () => {
    user.folder = mkdtempSync(join(tmpdir(), 'pointset-'))
    await user.page.setViewportSize(device.viewport)
    await user.page.selectOption('#sample', 'scan')
    await settled(user.page)
  }, 60_000)
  afterEach(() => {
    rmSync(user.folder, { recursive: true })
    expect(errors.splice(0)).toEqual([])
  })
  return user
}

class User {
  page
  folder = ''

  /** Saves files, given by name, and picks them in the dialog of A or B. */
  async pick(files, slot = 'a') {
    const paths = Object.entries(files).map(([name, content]) => {
      writeFileSync(join(this.folder, name), content)
      return join(this.folder, name)
    })
    const [dialog] = await Promise.all([
      this.page.waitForEvent('filechooser'),
      this.page.click(`#open-${slot}`),
    ])
    await dialog.setFiles(paths)
  }

  async open(files, slot = 'a') {
    await this.pick(files, slot)
    await settled(this.page)
  }

  async drop(files, selector = 'canvas') {
    await this.page.$eval(
      selector,
      (target, entries) => {
        const dataTransfer = new DataTransfer()
        for (const [name, text] of entries) dataTransfer.items.add(new File([text], name))
        target.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }))
      },
      files,
    )
    await settled(this.page)
  }

  /** Fills in fields by name, unfolding them first. */
  async set(values) {
    for (const [name, value] of Object.entries(values)) {
      const field = this.page.locator(`[name=${name}], #${name}`).first()
      const folded = this.page.locator(`details:not([open]):has([name=${name}]) summary`)
      if (await folded.count()) await folded.click()
      const type = await field.evaluate((element) => element.type)
      if (type === 'radio') await this.page.check(`[name=${name}][value=${value}]`)
      else if (type === 'checkbox') await field.setChecked(value)
      else if (type === 'select-one') await field.selectOption(value)
      else await field.fill(value).then(() => field.blur())
      await settled(this.page)
    }
  }

  text = (id) => this.page.textContent(`#${id}`)
  counts = () => this.page.locator('dd').allTextContents()
  legend = () => this.page.locator('#legend label').allTextContents()

  async download() {
    const [file] = await Promise.all([
      this.page.waitForEvent('download'),
      this.page.click('#download'),
    ])
    return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) }
  }

  /** Runs the command line that the page shows, in a shell, and compares the two outputs. */
  async expectDownloadAsCommand(output) {
    const { name, bytes } = await this.download()
    const script = `pointset() { "$NODE" "$CLI" "$@"; }\n${await this.text('command')}`
    const env = { NODE: process.execPath, CLI: resolve('dist/cli.js') }
    execFileSync('/bin/sh', ['-c', script], { cwd: this.folder, env, stdio: 'pipe' })
    expect(bytes.equals(readFileSync(join(this.folder, output ?? name)))).toBe(true)
    return bytes
  }

  /** Whether all of an element is on the screen, uncovered, with no scrolling. */
  sees(selector) {
    return this.page.$eval(selector, (element) => {
      const { left, right, top, bottom } = element.getBoundingClientRect()
      const corners = [
        [left + 4, top + 4],
        [right - 4, bottom - 4],
      ]
      return corners.every(([x, y]) => element.contains(document.elementFromPoint(x, y)))
    })
  }

  /** For each hue in the picture, its area and its bounds in CSS pixels, and its peak r + g + b. */
  async picture() {
    await settled(this.page)
    return this.page.$eval('canvas', (canvas) => {
      const { width, height } = canvas
      const pen = new OffscreenCanvas(width, height).getContext('2d')
      pen.drawImage(canvas, 0, 0)
      const { data } = pen.getImageData(0, 0, width, height)
      const hues = {
        blue: (r, g, b) => b > 1.1 * g && g > 1.2 * r,
        orange: (r, g, b) => r > 1.5 * g && g > 1.5 * b,
        yellow: (r, g, b) => r < 1.3 * g && r > g && g > 2 * b,
        pink: (r, g, b) => r > 2 * g && b > 2 * g,
        green: (r, g, b) => g > 1.2 * b && b > 1.2 * r,
      }
      const pixel = canvas.clientWidth / width
      const found = Object.entries(hues).map(([hue, test]) => {
        const seen = { area: 0, peak: 0, left: width, right: 0, top: height, bottom: 0 }
        for (let at = 0; at < data.length; at += 4) {
          const [r, g, b] = [data[at], data[at + 1], data[at + 2]]
          if (r + g + b < 160 || !test(r, g, b)) continue
          const [x, y] = [((at / 4) % width) * pixel, Math.floor(at / 4 / width) * pixel]
          seen.area += pixel * pixel
          seen.peak = Math.max(seen.peak, r + g + b)
          seen.left = Math.min(seen.left, x)
          seen.right = Math.max(seen.right, x)
          seen.top = Math.min(seen.top, y)
          seen.bottom = Math.max(seen.bottom, y)
        }
        return [hue, seen]
      })
      return Object.fromEntries(found)
    })
  }
}
