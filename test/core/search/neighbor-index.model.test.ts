import assert from 'node:assert/strict'
import fc from 'fast-check'
import { it, onTestFinished } from 'vitest'
import { GAVE_UP } from '../../../src/core/search/candidates.js'
import { CellLists } from '../../../src/core/search/cell-lists.js'
import { Forest } from '../../../src/core/search/forest.js'
import { CellGrid } from '../../../src/core/search/grid.js'
import { NeighborIndex } from '../../../src/core/search/neighbor-index.js'
import { Planner } from '../../../src/core/search/planner.js'
import { SortedCells } from '../../../src/core/search/sorted-cells.js'
import { allFinite, distance } from '../../../src/core/values/coordinates.js'
import { scenes } from '../../support/brute-force.js'
import { random } from '../../support/random.js'

const isFinitePoint = (p) => allFinite(p, 0, p.length)
const isEqual = (p, q) => p.every((x, axis) => x === q[axis] || Object.is(x, q[axis]))
const apart = (p, q) => distance(p, 0, q, 0, p.length)
const liveIn = (list) => list.map((_, entry) => entry).filter((entry) => list[entry])
const pointAt = ({ coordinates, dimensions }, entry) =>
  Array.from(coordinates.subarray(entry * dimensions, (entry + 1) * dimensions))

/** The same questions, put to a plain list in which a hole is `undefined`. */
function checkQueries(index, list, scene, tolerance) {
  const draw = (odd) => Float64Array.from(scene.point(odd))
  const live = liveIn(list)
  const finite = live.filter((entry) => isFinitePoint(list[entry]))

  const key = scene.pick([draw(0.3), list[scene.pick(live)] ?? draw(0)])
  const matches = (p) => (isFinitePoint(key) ? apart(p, key) <= tolerance : isEqual(p, key))
  const matching = live.filter((entry) => matches(list[entry]))
  assert.equal(index.earliest(Float64Array.of(7, ...key), 1), matching[0] ?? -1)
  assert.equal(index.hasMatch(key, 0), matching.length > 0)

  const center = [draw(0.1), draw(0)].find(isFinitePoint)
  const radius = scene.pick([0, tolerance, scene.radius(), scene.radius(), Infinity])
  const distances = list.map((p) => p && apart(p, center))
  const within = finite.filter((entry) => distances[entry] <= radius)
  assert.deepEqual(index.within({ center, radius }), within)

  const count = scene.pick([0, 1, 1, 1, 2, 5, 20, Infinity])
  const accept = scene.pick([undefined, undefined, (entry) => entry % 7 === 0])
  assert.deepEqual(
    index.nearest({ center, count, maxDistance: radius }, accept),
    within
      .filter(accept ?? (() => true))
      .sort((a, b) => distances[a] - distances[b] || 0)
      .slice(0, count),
  )

  const side = () => scene.pick([0, scene.radius(), scene.radius(), scene.radius(), Infinity])
  const min = center.map((x) => x - side())
  const max = scene.pick([draw(0), center, center.map((x) => x + side())])
  assert.deepEqual(
    index.inBox({ min, max }),
    finite.filter((entry) => list[entry].every((x, axis) => x >= min[axis] && x <= max[axis])),
  )
}

/** From now on, counts the searches that each structure answers. A scan is what none of them does. */
function countAnswers() {
  const answers = { sortedCells: 0, cellLists: 0, shortPath: 0, forest: 0, scan: 0 }
  let isAnswered = false
  const watch = ({ prototype }, name, onResult) => {
    const original = prototype[name]
    onTestFinished(() => void Object.assign(prototype, { [name]: original }))
    prototype[name] = function (...args) {
      const result = original.apply(this, args)
      if (result !== GAVE_UP) onResult(result)
      return result
    }
  }
  watch(SortedCells, 'search', (offered) => offered > 0 && answers.sortedCells++)
  watch(CellLists, 'search', (offered) => offered > 0 && answers.cellLists++)
  watch(CellLists, 'lookUp', (entry) => entry >= 0 && answers.shortPath++)
  watch(CellGrid, 'search', () => {
    isAnswered = true
  })
  watch(Forest, 'search', () => {
    isAnswered = true
    answers.forest++
  })
  watch(Planner, 'run', () => {
    if (!isAnswered) answers.scan++
    isAnswered = false
  })
  return answers
}

it('agrees with a plain list as points come, move and go', () => {
  const answers = countAnswers()
  const dimensions = fc.oneof(fc.constantFrom(1, 2, 3), fc.integer({ min: 1, max: 12 }))
  const next = random(1)
  const property = fc.property(fc.noShrink(scenes(dimensions)), (scene) => {
    const tolerance = scene.pick([0, scene.radius()])
    const cellSize = tolerance ? undefined : scene.pick([undefined, undefined, scene.radius()])
    let index = new NeighborIndex(scene.dimensions, { tolerance, cellSize })
    let list = []
    const draw = () => Float64Array.from(scene.point())
    const anyLive = () => {
      const start = Math.floor(next() * list.length)
      for (let i = 0; i < list.length; i++)
        if (list[(start + i) % list.length]) return (start + i) % list.length
    }
    const actions = {
      append(p = draw()) {
        assert.equal(index.append(p, 0), list.push(p) - 1)
      },
      move(entry = anyLive(), p = draw()) {
        if (entry === undefined) return
        index.move(entry, p, 0)
        list[entry] = p
      },
      remove(entry = anyLive()) {
        if (entry === undefined) return
        index.remove(entry)
        list[entry] = undefined
      },
      compact() {
        index.compact(index.size + scene.pick([0, 5, 500]))
        list = list.filter(Boolean)
      },
      clone() {
        const original = index
        index = original.clone()
        if (original.size > 0) original.move(anyLive(), draw(), 0)
        list = list.filter(Boolean)
      },
      clear() {
        index.clear()
        list = []
      },
    }
    for (let phase = 0; phase < 4; phase++) {
      for (let i = scene.pick([0, 10, 400]); i > 0; i--) actions.append()
      // Enough queries from far away build the forest, which then follows the changes.
      const far = { center: draw().fill(-1e308), count: 1, maxDistance: Infinity }
      const before = { ...answers }
      for (let i = scene.pick([0, 70]); i > 0; i--) index.nearest(far)
      // Their results are not checked, so they do not count.
      Object.assign(answers, before)
      const mix = scene.pick([['append'], ['move'], ['remove'], ['append', 'move', 'remove']])
      for (let round = 0; round < 25; round++) {
        for (let i = scene.pick([1, 3, 12]); i > 0; i--) actions[scene.pick(mix)]()
        checkQueries(index, list, scene, tolerance)
      }
      actions[scene.pick(['compact', 'compact', 'clone', 'append', 'clear'])]()
      assert.deepEqual([index.size, index.end], [list.filter(Boolean).length, list.length])
      for (const [entry, p] of list.entries()) {
        if (p) assert.deepEqual(pointAt(index, entry), [...p])
      }
    }
  })
  fc.assert(property, { numRuns: 30 })
  for (const [structure, count] of Object.entries(answers)) {
    assert(count >= 20, `${structure} answered only ${count} searches`)
  }
})
