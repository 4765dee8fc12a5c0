/** Reads the manual's pages, and the code blocks in them. */

import { readdirSync, readFileSync } from 'node:fs'

export const paths = [
  'README.md',
  'CONTRIBUTING.md',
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
export const recipes = readFileSync('docs/guide/getting-started.md', 'utf8')
  .split(/^### /m)
  .slice(1)
  .map((section) => ({
    title: section.split('\n')[0],
    files: blocksOf(section).map(({ code }) => ({ name: code.split(/\s/)[1], code })),
  }))
  .filter(({ files }) => files.length > 0)
