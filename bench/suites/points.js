import { Set as ImmutableSet } from 'immutable'
import { PointSet } from 'pointset'
import { cloud, inCube, label, points, random, shuffle } from '../data.js'
import { afterSetUp } from '../measure.js'
import { nestedMapSize, stringKey, stringSet, WellHashedPoint } from '../peers.js'

function addOneByOne(flat) {
  const set = new PointSet()
  for (let at = 0; at < flat.length; at += 3) set.add([flat[at], flat[at + 1], flat[at + 2]])
  return set
}

function immutableSet(flat) {
  return ImmutableSet().withMutations((set) => {
    for (let at = 0; at < flat.length; at += 3)
      set.add(new WellHashedPoint(flat[at], flat[at + 1], flat[at + 2]))
  })
}

const add = (items) => ({
  name: `PointSet.add, ${label(items)}`,
  items,
  rounds: items >= 1e6 ? 3 : 5,
  prepare() {
    const flat = cloud(items)
    return {
      pointset: () => addOneByOne(flat).size,
      'Set of strings': () => stringSet(flat).size,
      'nested Maps': () => nestedMapSize(flat),
      'Immutable.js': () => immutableSet(flat).size,
    }
  },
})

const from = {
  name: 'PointSet.from, 1M',
  items: 1e6,
  prepare() {
    const flat = cloud(1e6)
    return {
      pointset: () => PointSet.from(flat).size,
      'Set of strings': () => stringSet(flat).size,
    }
  },
}

/** Two built sets that share half of their points. One lookup shows that the result is ready for use. */
const algebra = (operation, items) => ({
  name: `PointSet.${operation}, ${label(items)} with ${label(items)}`,
  items,
  prepare() {
    const all = points(1.5 * items, inCube)
    const flats = [all.subarray(0, 3 * items), shuffle(all.slice(1.5 * items), 3, random(2))]
    const [a, b] = flats.map((flat) => PointSet.from(flat))
    return {
      pointset() {
        const result = a[operation](b)
        return [result.size, result.has(all.subarray(0, 3))]
      },
      'Set of strings': afterSetUp(
        () => flats.map(stringSet),
        ([first, second]) => {
          const result = new Set()
          for (const key of first)
            if (second.has(key) === (operation === 'intersection')) result.add(key)
          return [result.size, result.has(stringKey(all, 0))]
        },
      ),
    }
  },
})

/** A job on a set that is already built. */
const onBuiltSet = (name, items, contenders) => ({
  name: `PointSet${name}, ${label(items)}`,
  items,
  rounds: 3,
  prepare() {
    const flat = points(items, inCube)
    const [ours, strings] = contenders(addOneByOne(flat), flat)
    return { pointset: ours, 'Set of strings': afterSetUp(() => stringSet(flat), strings) }
  },
})

const lookUp = (name, seed) => (items) =>
  onBuiltSet(`.has, ${name}`, items, (set) => {
    const flat = points(items, inCube, { seed })
    return [
      () => {
        let found = 0
        for (let at = 0; at < flat.length; at += 3)
          found += set.has([flat[at], flat[at + 1], flat[at + 2]])
        return found
      },
      (strings) => {
        let found = 0
        for (let at = 0; at < flat.length; at += 3) found += strings.has(stringKey(flat, at))
        return found
      },
    ]
  })

export const title = 'Sets of points'

export const jobs = [
  ...[100, 1e4, 1e6].map(add),
  from,
  ...[3e4, 1e6].flatMap((items) => [algebra('intersection', items), algebra('difference', items)]),
  ...[100, 1e4, 1e6].map(lookUp('hits', 1)),
  ...[100, 1e4, 1e6].map(lookUp('misses', 2)),
  {
    name: 'PointSet.add, small integers, 1M',
    items: 1e6,
    prepare() {
      const flat = Int32Array.from(cloud(1e6))
      return {
        pointset() {
          const set = new PointSet()
          for (let at = 0; at < flat.length; at += 3)
            set.add([flat[at], flat[at + 1], flat[at + 2]])
          return set.size
        },
        'Set of packed numbers'() {
          const set = new Set()
          for (let at = 0; at < flat.length; at += 3)
            set.add((flat[at] << 20) | (flat[at + 1] << 10) | flat[at + 2])
          return set.size
        },
      }
    },
  },
  onBuiltSet(' delete and add again', 1e6, (set, flat) => [
    () => {
      for (let at = 0; at < flat.length; at += 3) {
        const key = [flat[at], flat[at + 1], flat[at + 2]]
        if (set.delete(key)) set.add(key)
      }
      return set.size
    },
    (strings) => {
      for (let at = 0; at < flat.length; at += 3) {
        const key = stringKey(flat, at)
        if (strings.delete(key)) strings.add(key)
      }
      return strings.size
    },
  ]),
  {
    name: 'PointSet iteration, 1M',
    items: 1e6,
    prepare() {
      const set = addOneByOne(points(1e6, inCube))
      const objects = new Set(Array.from(set, ({ x, y, z }) => ({ x, y, z })))
      return {
        pointset() {
          let sum = 0
          for (const p of set) sum += p.x
          return sum
        },
        'Set of objects'() {
          let sum = 0
          for (const p of objects) sum += p.x
          return sum
        },
      }
    },
  },
  {
    name: '300k PointSets of 3 small integer points, per set',
    items: 3e5,
    prepare: () => ({
      pointset() {
        let size = 0
        for (let i = 0; i < 3e5; i++)
          size += new PointSet().add([i, 0, 0]).add([0, i, 1]).add([1, 2, i]).size
        return size
      },
      'Set of strings'() {
        let size = 0
        for (let i = 0; i < 3e5; i++)
          size += new Set().add(`${i},0,0`).add(`0,${i},1`).add(`1,2,${i}`).size
        return size
      },
    }),
  },
]
