import {
  dedupeCloud,
  faceEdges,
  intersectClouds,
  readCloud,
  select,
  subtractClouds,
  unionClouds,
  writeCloud,
} from 'pointset/io'
import { expect, test } from 'vitest'
import { join } from './files.js'

const cloud = { positions: [0, 0, 0] }

const message = (argument) => `${argument}: expected a cloud, got a promise: await it first`
const promise = () => readCloud(join('1 2 3\n'))

test.each([dedupeCloud, writeCloud, faceEdges, select])('%o asks to await a promise', (use) => {
  expect(() => use(promise())).toThrow(new TypeError(message('cloud')))
})

test.each([intersectClouds, subtractClouds, unionClouds])('%o says which to await', (combine) => {
  expect(() => combine(promise(), cloud)).toThrow(new TypeError(message('a')))
  expect(() => combine(cloud, promise())).toThrow(new TypeError(message('b')))
})
