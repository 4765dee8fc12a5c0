/** Checks the links of a site. Run as a program, it fails if the built site has a broken one. */

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SITE } from './serve.js'

const LINK = / (?:href|src)="(?!https?:|mailto:|data:)([^"]*)"/g
// Links are resolved as if from here, which shows up those that only work from a host's root.
const SUBFOLDER = '/subfolder/'

/** Lists the links that leave the folder, or name a file or an anchor that is not there. */
export function brokenLinks(folder) {
  const read = (path) => readFileSync(join(folder, path), 'utf8')
  function isBroken(link, page) {
    const { pathname, hash } = new URL(link, `file://${SUBFOLDER}${page}`)
    const path = decodeURI(pathname.replace(/\/$/, '/index.html').slice(SUBFOLDER.length))
    if (!pathname.startsWith(SUBFOLDER) || !existsSync(join(folder, path))) return true
    return hash !== '' && !read(path).includes(`id="${decodeURI(hash.slice(1))}"`)
  }
  return readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith('.html'))
    .flatMap((page) =>
      [...read(page).matchAll(LINK)]
        .filter(([, link]) => isBroken(link, page))
        .map(([, link]) => `${page}: ${link}`),
    )
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const link of brokenLinks(SITE)) {
    console.error(`Broken link in ${link}`)
    process.exitCode = 1
  }
}
