import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

/** A folder may import from itself and from the rows below its own. */
const LAYERS = [
  ['cli'],
  ['survey'],
  ['job'],
  ['io'],
  ['three', 'immutable', 'xxhash'],
  ['index.ts'],
  ['collections'],
  ['bulk'],
  ['kernel'],
  ['search'],
  ['table'],
  ['values'],
  ['hash'],
]

const src = fileURLToPath(new URL('../src', import.meta.url))
const folderOf = (file) => file.split(sep)[0].replace(/\.js$/, '.ts')
const rowOf = (file) => LAYERS.findIndex((row) => row.includes(folderOf(file)))
const files = readdirSync(src, { recursive: true }).filter((file) => file.endsWith('.ts'))

test('every source file is in a layer', () => {
  expect(files.filter((file) => rowOf(file) < 0)).toEqual([])
})

test('imports point down', () => {
  const upward = files.flatMap((file) =>
    [...readFileSync(join(src, file), 'utf8').matchAll(/(?:from |import\()'(\.[^']+\.js)'/g)]
      .map(([, path]) => join(dirname(file), path))
      .filter((target) => folderOf(target) !== folderOf(file) && rowOf(target) <= rowOf(file))
      .map((target) => `${file} imports ${target}`),
  )
  expect(upward).toEqual([])
})
