import assert from 'node:assert/strict'
import fc from 'fast-check'
import { describe, it } from 'vitest'
import { algebra } from '../../support/algebra.js'
import { kinds } from '../../support/kinds.js'

const KEYS = 48

/** Each step does one thing to a collection and to its model, a built-in Map from key numbers. */
const steps = {
  put({ put }, id) {
    put(id)
  },
  putMany({ put }, id) {
    for (let i = 0; i < id; i++) put((id + 7 * i) % KEYS)
  },
  has({ real, model, key }, id) {
    assert.equal(real.has(key(id)), model.has(id))
  },
  delete({ real, model, key }, id) {
    assert.equal(real.delete(key(id)), model.delete(id))
  },
  deleteMany(world, id) {
    for (let i = 0; i < id; i++) steps.delete(world, (id + 5 * i) % KEYS)
  },
  clear({ real, model }, id) {
    if (id % 4 > 0) return
    real.clear()
    model.clear()
  },
  open({ real, model, iterators }) {
    iterators.push([real.keys(), model.keys()])
  },
  advance({ iterators, idOf }, id) {
    for (const [real, model] of iterators) {
      for (let i = 0; i <= id % 4; i++) {
        const { done, value } = real.next()
        assert.deepEqual({ done, value: done ? value : idOf(value) }, { ...model.next() })
      }
    }
  },
  changeClone({ real, model, key, idOf }, id) {
    const clone = real.clone()
    assert(clone.equals(real) && real.equals(clone))
    assert.deepEqual([...clone.keys()].map(idOf), [...model.keys()])
    assert.equal(clone.delete(key(id)), model.has(id))
    assert.equal(clone.equals(real), !model.has(id))
  },
}

const mapSteps = {
  get({ real, model, key }, id) {
    assert.equal(real.get(key(id)), model.get(id))
  },
  getOrInsert({ real, model, key }, id) {
    if (!model.has(id)) model.set(id, -id)
    const value =
      id % 2 ? real.getOrInsert(key(id), -id) : real.getOrInsertComputed(key(id), () => -id)
    assert.equal(value, model.get(id))
  },
  update({ real, model, key }, id) {
    model.set(id, (model.get(id) ?? 0) + 1)
    real.update(key(id), (value = 0) => value + 1)
  },
  updateWhileChanging(world, id) {
    world.real.update(world.key(id), () => {
      steps.deleteMany(world, KEYS - id)
      steps.putMany(world, id)
      return 0.5
    })
    world.model.set(id, 0.5)
  },
}

function replay(kind, isMap) {
  const all = isMap ? { ...steps, ...mapSteps } : steps
  const step = fc.tuple(fc.constantFrom(...Object.keys(all)), fc.nat(KEYS - 1))
  const capacity = fc.option(fc.nat(30), { nil: undefined, freq: 2 })
  const property = fc.property(
    fc.array(step, { maxLength: 80, size: 'max' }),
    capacity,
    (script, capacity) => {
      const real = new (isMap ? kind.Map : kind.Set)(null, { ...kind.options, capacity })
      const model = new Map()
      let clock = 0
      const key = (id) => kind.key(id, clock++)
      const put = (id) => {
        model.set(id, isMap ? clock : id)
        if (isMap) real.set(key(id), model.get(id))
        else real.add(key(id))
      }
      const world = { real, model, key, put, idOf: kind.idOf, iterators: [] }
      for (const [name, id] of script) {
        all[name](world, id)
        assert.equal(real.size, model.size)
      }
      const entries = [...real.entries()].map(([k, v]) => [kind.idOf(k), isMap ? v : kind.idOf(v)])
      assert.deepEqual(entries, [...model])
      for (let id = 0; id < KEYS; id++) steps.has(world, id)
    },
  )
  fc.assert(property, { numRuns: 30 })
}

describe.each(kinds)('$name', (kind) => {
  it('follow a model in a set, with iterators left open', () => replay(kind, false))
  it('follow a model in a map, with iterators left open', () => replay(kind, true))

  it('follow a model in set algebra, whatever form the argument takes', () => {
    const ids = fc.array(fc.nat(11), { maxLength: 16 })
    const property = fc.property(ids, ids, (left, right) => {
      const build = (list) => {
        const set = new kind.Set([99, ...list].map(kind.key), kind.options)
        set.delete(kind.key(99))
        return set
      }
      const keys = right.map(kind.key)
      const forms = [
        () => build(right),
        () => keys,
        () => new Set(keys),
        () => keys.values(),
        () =>
          new kind.Map(
            keys.map((key) => [key, 0]),
            kind.options,
          ),
        () => ({
          size: keys.length,
          has: () => false,
          keys: () => ((it) => ({ next: () => it.next() }))(keys.values()),
        }),
      ]
      const receiver = build(left)
      for (const [name, model] of Object.entries(algebra)) {
        const expected = model([...new Set(left)], [...new Set(right)])
        for (const form of forms) {
          const result = receiver[name](form())
          assert.deepEqual(
            name.startsWith('is') ? result : [...result].map(kind.idOf),
            expected,
            name,
          )
        }
      }
      assert.deepEqual([...receiver].map(kind.idOf), [...new Set(left)])
    })
    fc.assert(property, { numRuns: 25 })
  })
})
