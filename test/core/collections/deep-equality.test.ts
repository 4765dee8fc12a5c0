import assert from 'node:assert'
import { stripVTControlCharacters } from 'node:util'
import { processError } from '@vitest/utils/error'
import { expect as chai } from 'chai'
import { expect as jest } from 'expect'
import * as core from 'pointset'
import * as persistent from 'pointset/immutable'
import { describe, expect, it } from 'vitest'
import { classesOf } from '../../support/classes.js'

const matchers = Object.entries({
  'assert.deepStrictEqual': assert.deepStrictEqual,
  'assert.deepEqual': assert.deepEqual,
  'vitest toEqual': (a, b) => expect(a).toEqual(b),
  'vitest toStrictEqual': (a, b) => expect(a).toStrictEqual(b),
  'Jest toEqual': (a, b) => jest(a).toEqual(b),
  'Jest toStrictEqual': (a, b) => jest(a).toStrictEqual(b),
  'chai deep.equal': (a, b) => chai(a).to.deep.equal(b),
})

const passing = (a, b) =>
  matchers.filter(([, match]) => !failureOf(() => match(a, b))).map(([name]) => name)

function failureOf(run) {
  try {
    run()
  } catch (error) {
    return error
  }
}

const all = matchers.map(([name]) => name)

describe.each(classesOf({ ...core, ...persistent }))('$name', (kind) => {
  const { Type, of, without, item, key, options, isSet } = kind

  it('is deep-equal to one with the same content, whatever their history', () => {
    const ids = Array.from({ length: 60 }, (_, id) => id)
    const used = of(1, 2, 3)
    used.keys().next()
    used.within?.([0, 0], 5)
    used.neighbors?.('hub')
    const histories = [
      of(1, 2, 3).clone(),
      used,
      ids.filter((id) => id < 1 || id > 3).reduce(without, of(...ids)),
      new Type([1, 2, 3].map(item), { ...options, capacity: 500 }),
    ]
    for (const other of histories) expect(passing(other, of(1, 2, 3))).toEqual(all)
    expect(passing(without(of(1), 1), of())).toEqual(all)
  })

  it('is not deep-equal to one with other content', () => {
    const others = [of(1, 3), of(1), of(), ...(isSet ? [] : [of(1, 2).set(key(2), { id: 0 })])]
    for (const other of others) expect(passing(other, of(1, 2))).toEqual([])
  })

  it('shows keys in a diff, and no storage', () => {
    const [a, b] = [of(1, 22), of(1, 33)]
    const diffs = [
      failureOf(() => assert.deepStrictEqual(a, b)).message,
      failureOf(() => jest(a).toEqual(b)).message,
      processError(failureOf(() => expect(a).toEqual(b))).diff,
    ]
    for (const text of diffs.map(stripVTControlCharacters)) {
      expect(text).toMatch(/^[-+] .*22\.5/m)
      expect(text).toMatch(/^[-+] .*33\.5/m)
      expect(text).not.toMatch(/bucket|capacity|Int32Array/)
    }
  })

  it('gives structuredClone its own content and nothing else', () => {
    const { '[[Entries]]': entries, ...rest } = structuredClone(of(4, 5))
    expect([entries, rest]).toEqual([structuredClone([...of(4, 5)]), {}])
    expect(new Type(entries, options).equals(of(4, 5))).toBe(true)
  })
})

it('sees no trace of a vertex that once widened the storage', () => {
  const widened = new core.EdgeSet([
    [0.5, 1],
    [-0, 1],
  ])
  widened.delete([0.5, 1])
  expect(passing(widened, new core.EdgeSet([[-0, 1]]))).toEqual(all)
})

it('compares a SpatialHash by its items and positions', () => {
  const grid = (x, cellSize) => new core.SpatialHash({ cellSize }).set('a', [x, 2])
  const used = grid(5, 3).set('b', [0, 0]).set('a', [1, 2])
  used.delete('b')
  used.nearest([0, 0])
  expect(passing(used, grid(1, 7))).toEqual(all)
  expect(passing(grid(1, 1), grid(2, 1))).toEqual([])
})
