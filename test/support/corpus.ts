import { readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The folder of real files with known answers. Tests that need it are skipped without it. */
export const corpus = process.env.POINTSET_CORPUS

export const corpusPath = (name) => join(corpus, name)
export const corpusJson = (name) => JSON.parse(readFileSync(corpusPath(name), 'utf8'))
