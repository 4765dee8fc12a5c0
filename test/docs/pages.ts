/** Reads the manual's pages, and the code blocks in them. */

import { readdirSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'

export const paths = [
  'README.md',
  'CONTRIBUTING.md',
  'docs/index.md',
  ...['guide', 'reference', 'contributing'].flatMap((part) =>
    readdirSync(`docs/${part}`)
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${part}/${name}`),
  ),
]

/** A program's `output` is the text block that follows it, after a line that ends in "prints:". */
export function blocksOf(text) {
  const blocks = /^```(\w*)\n(.*?)^```(?:\n\n[^\n]*prints:\n\n```text\n(.*?)^```)?/gms
  return [...text.matchAll(blocks)].map(([, language, code, output]) => ({
    language,
    code,
    output,
  }))
}

/** The sections of "In a web project" that have code. Each block's first line names its file. */
export const recipes = readFileSync('docs/guide/web.md', 'utf8')
  .split(/^## /m)
  .slice(1)
  .map((section) => ({
    title: section.split('\n')[0],
    files: blocksOf(section).map(({ code }) => ({ name: code.split(/\s/)[1], code })),
  }))
  .filter(({ files }) => files.length > 0)

export const isInRecipe = ({ code }) =>
  recipes.some(({ files }) => files.some((file) => file.code === code))

/** A `js` program gets the extension that Getting started tells users to give it. */
const EXTENSIONS = { js: 'mjs', ts: 'ts' }

/** The blocks of a page that are whole programs, each with a name for its file. */
export function programsOf(path) {
  return blocksOf(readFileSync(path, 'utf8'))
    .filter((block) => block.language in EXTENSIONS && !isInRecipe(block))
    .map((block, i) => ({
      ...block,
      name: `${basename(path, '.md')}-${i + 1}.${EXTENSIONS[block.language]}`,
    }))
}

/** Whether a page is one whose programs a new user saves and runs. */
export const isForNewUsers = (path) =>
  ['README.md', 'docs/index.md'].includes(path) || path.startsWith('docs/guide/')
