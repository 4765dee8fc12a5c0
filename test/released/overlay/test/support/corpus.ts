import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { skipTest } from '../public-only.js'

export const corpus = process.env.POINTSET_CORPUS
export const corpusPath = (name) => join(corpus, name)
export const corpusJson = (name) => JSON.parse(readFileSync(corpusPath(name), 'utf8'))

/** The folder of hard cases is not in the history, and may no longer have a release's file. */
export function caseFile(name) {
  const path = corpusPath(`../cases/${name}`)
  return existsSync(path) ? readFileSync(path) : skipTest()
}
