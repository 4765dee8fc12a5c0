import { execSync } from 'node:child_process'
import { chromium } from 'playwright-core'

/** Starts the `chromium` on the path, or the one in `CHROMIUM`. Without a GPU, it draws in software. */
export function launch() {
  const executablePath = process.env.CHROMIUM ?? execSync('command -v chromium').toString().trim()
  return chromium.launch({
    executablePath,
    args: ['--disable-quic', '--enable-unsafe-swiftshader'],
  })
}

/** Waits until the playground has shown its answer and drawn all of it. */
export function settled(page) {
  const isSettled = () =>
    !document.getElementById('status').textContent.startsWith('Working') &&
    document.getElementById('view').ariaBusy !== 'true'
  return page.waitForFunction(isSettled, null, { timeout: 120_000 })
}
