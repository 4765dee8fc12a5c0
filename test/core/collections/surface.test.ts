import { inspect } from 'node:util'
import { describe, expect, it } from 'vitest'
import { copiedKinds, kinds } from '../../support/kinds.js'

const boom = () => {
  throw new Error('boom')
}

describe.each(kinds)('$name', ({ Set: SetType, Map: MapType, options, key, idOf }) => {
  const setOf = (...ids) => new SetType(ids.map(key), options)
  const mapOf = (...ids) =>
    new MapType(
      ids.map((id) => [key(id), { id }]),
      options,
    )
  const idsOf = (collection) => [...collection.keys()].map(idOf)

  it('keep the first of equal keys', () => {
    const [first] = new SetType([key(4, 0)], options)
    expect([...new SetType([key(4, 0), key(4, 1)], options)]).toEqual([first])
    expect([
      ...new MapType(
        [
          [key(4, 0), 1],
          [key(4, 1), 2],
        ],
        options,
      ),
    ]).toEqual([[first, 2]])
    const larger = new SetType([key(4, 0), key(5)], options)
    expect([...larger.intersection(new SetType([key(4, 1)], options))]).toEqual([first])
  })

  it('call forEach as the built-ins do, and visit what it adds', () => {
    const set = setOf(1)
    const seen = []
    set.forEach(function (a, b, self) {
      this.push([idOf(a), a === b, self === set])
      set.add(key(2))
    }, seen)
    const map = mapOf(3)
    map.forEach(function (value, k, self) {
      this.push([value.id, idOf(k), self === map])
    }, seen)
    expect(seen).toEqual([
      [1, true, true],
      [2, true, true],
      [3, 3, true],
    ])
  })

  it('resume an iterator that a loop broke out of', () => {
    const iterator = setOf(1, 2, 3).values()
    for (const _ of iterator) break
    expect([...iterator].map(idOf)).toEqual([2, 3])
  })

  it('filter into a new collection, even if the predicate deletes', () => {
    expect(idsOf(setOf(3, 1, 2).filter((k) => idOf(k) > 1))).toEqual([3, 2])
    const map = mapOf(3, 1, 2)
    const moved = map.filter((value, k, self) => value.id > 1 && self.delete(k))
    expect([idsOf(moved), [...moved.values()], idsOf(map)]).toEqual([
      [3, 2],
      [{ id: 3 }, { id: 2 }],
      [1],
    ])
  })

  it('are equal by class and content, in any order', () => {
    expect(mapOf(1, 2).equals(mapOf(2, 1))).toBe(true)
    expect(mapOf(1, 2).equals(mapOf(1, 2).set(key(2), { id: 0 }))).toBe(false)
    expect(setOf(1, 2).equals(setOf(1, 3))).toBe(false)
    for (const other of [mapOf(1), [key(1)], null]) expect(setOf(1).equals(other)).toBe(false)
  })

  it('come back from JSON', () => {
    for (const [Type, original] of [
      [SetType, setOf(6, 5, 4, 1)],
      [MapType, mapOf(6, 5, 4, 1)],
    ]) {
      const copy = new Type(JSON.parse(JSON.stringify(original)), options)
      expect(copy.equals(original)).toBe(true)
      expect(idsOf(copy)).toEqual([6, 5, 4, 1])
    }
  })

  it('group items', () => {
    const groups = MapType.groupBy([5, 1, 5, 2], (id, i) => key(id, i), options)
    expect([idsOf(groups), [...groups.values()]]).toEqual([
      [5, 1, 2],
      [[5, 5], [1], [2]],
    ])
  })

  it('tell a stored undefined from an absent key', () => {
    const map = new MapType([[key(1), undefined]], options)
    expect([map.getOrInsert(key(1), 5), map.getOrInsertComputed(key(1), boom)]).toEqual([
      undefined,
      undefined,
    ])
  })

  it('stay as they were when a callback throws', () => {
    const map = mapOf(1, 2)
    const calls = [
      () => map.update(key(1), boom),
      () => map.update(key(3), boom),
      () => map.getOrInsertComputed(key(3), boom),
      () => map.filter(boom),
      () => map.forEach(boom),
    ]
    for (const call of calls) expect(call).toThrow('boom')
    expect([...map]).toEqual([...mapOf(1, 2)])
  })

  it('print their name, size and content', () => {
    expect(inspect(mapOf(1, 2))).toMatch(new RegExp(`^${MapType.name}\\(2\\) {.*=> { id: 2 }`, 's'))
    expect(inspect(setOf(1, 2, 3), { maxArrayLength: 1 })).toMatch(
      /^\w+Set\(3\) {.*} \.\.\. 2 more$/s,
    )
    const cyclic = mapOf()
    expect(inspect(cyclic.set(key(1), cyclic), { depth: null })).toContain(`[${MapType.name}]`)
  })

  it('refuse bad arguments by name', () => {
    expect(() => new SetType(5)).toThrow(new TypeError('keys: expected an iterable, got 5'))
    expect(() => new MapType([[key(1), 1], 5], options)).toThrow(/^entries\[1\]: expected a pair/)
    expect(() => new SetType(null, { capasity: 5 })).toThrow(/^options: .*got "capasity"/)
    expect(() => new SetType(null, { capacity: -1 })).toThrow(RangeError)
    expect(() => new SetType(null, { capacity: '1' })).toThrow(TypeError)
    expect(() => setOf().union(null)).toThrow(/^other: expected an iterable/)
    expect(() => setOf().forEach()).toThrow(/^callback: expected a function/)
  })
})

describe.each(copiedKinds)('$name', ({ Set: SetType, Map: MapType, options, key, bad }) => {
  it('refuse a key of the wrong kind in writes, and miss it in reads', () => {
    const set = new SetType([key(1)], options)
    const map = new MapType([[key(1), 1]], options)
    for (const wrong of [bad, null, undefined, 3, 'ab', {}]) {
      expect(() => set.add(wrong)).toThrow(TypeError)
      expect(() => set.union([key(2), wrong])).toThrow(/^keys\[1\]/)
      expect(() => map.update(wrong, boom)).toThrow(TypeError)
      expect([set.has(wrong), set.delete(wrong), map.get(wrong)]).toEqual([false, false, undefined])
      expect(set.difference([wrong]).size).toBe(1)
    }
    expect([set.size, map.size]).toEqual([1, 1])
  })

  it('copy the key before a callback can change it', () => {
    const scratch = key(1)
    const map = new MapType(null, options)
    map.getOrInsertComputed(scratch, () => scratch.fill(9).length)
    expect(map.has(key(1))).toBe(true)
  })
})
