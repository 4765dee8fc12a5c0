import { readdirSync, readFileSync } from 'node:fs'
import { posix, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'

/** A layer may import from itself and from the rows below its own. A file is in its deepest layer. */
const LAYERS = [
  ['cli/'],
  ['cli/survey/'],
  ['cli/job/'],
  ['io/'],
  ['three/', 'immutable/', 'xxhash/'],
  ['core/index.ts'],
  ['core/collections/'],
  ['core/edges/'],
  ['core/bulk/'],
  ['core/kernel/', 'core/search/'],
  ['core/table/'],
  ['core/values/'],
  ['core/hash/'],
]

const src = fileURLToPath(new URL('../src/', import.meta.url))
const files = readdirSync(src, { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.replaceAll(sep, '/'))

/** The source files that each one imports, for values or for types. */
const imports = new Map(
  files.map((file) => [
    file,
    [...readFileSync(src + file, 'utf8').matchAll(/(?:from |import\(?\s*)'(\.[^']+?)(?:\.js)?'/g)]
      .map(([, path]) => `${posix.join(posix.dirname(file), path)}.ts`)
      .filter((target) => files.includes(target)),
  ]),
)

const layerOf = (file) =>
  LAYERS.flat()
    .filter((layer) => file.startsWith(layer))
    .sort((a, b) => b.length - a.length)[0]
const rowOf = (file) => LAYERS.findIndex((row) => row.includes(layerOf(file)))

/** One path for each import that leads back to a file whose imports are still being followed. */
function circlesIn(graph) {
  const circles = []
  const finished = new Set()
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '))
    else if (!finished.has(file)) {
      for (const target of graph.get(file)) visit(target, [...path, file])
      finished.add(file)
    }
  }
  for (const file of graph.keys()) visit(file, [])
  return circles
}

test('every source file is in a layer', () => {
  expect(files.filter((file) => rowOf(file) < 0)).toEqual([])
})

test('imports point down', () => {
  const upward = files.flatMap((file) =>
    imports
      .get(file)
      .filter((target) => layerOf(target) !== layerOf(file) && rowOf(target) <= rowOf(file))
      .map((target) => `${file} imports ${target}`),
  )
  expect(upward).toEqual([])
})

test('no files import each other in a circle, not even for types', () => {
  expect(circlesIn(imports)).toEqual([])
})

test('a circle would be found', () => {
  const upward = ['core/hash/mix.ts', ['core/index.ts']]
  expect(circlesIn(new Map([...imports, upward]))).not.toEqual([])
})
