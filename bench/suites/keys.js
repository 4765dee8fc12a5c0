import Graph from 'graphology'
import { Set as ImmutableSet, Record } from 'immutable'
import { EdgeSet, HashSet } from 'pointset'
import { pairs, random } from '../data.js'

const EDGES = 1e6

/** The edges to add, and those to find: half of them reversed, and half at random. */
function edgeData() {
  const added = pairs(EDGES)
  const sought = pairs(EDGES, 2)
  sought.set(added.slice(0, EDGES).reverse())
  return [added, sought]
}

function packedNumbers(added, sought) {
  const pack = (a, b) => (a < b ? a * 2 ** 26 + b : b * 2 ** 26 + a)
  const set = new Set()
  for (let at = 0; at < added.length; at += 2) set.add(pack(added[at], added[at + 1]))
  let found = 0
  for (let at = 0; at < sought.length; at += 2) found += set.has(pack(sought[at], sought[at + 1]))
  return [set.size, found]
}

function distinctJson(records) {
  const set = new Set()
  for (const record of records) set.add(JSON.stringify(record))
  return set.size
}

const Order = Record({ id: 0, city: '', price: 0, paid: false })

export const title = 'Edges and records'

export const jobs = [
  {
    name: 'EdgeSet add and has, 1M',
    items: EDGES,
    prepare() {
      const [added, sought] = edgeData()
      return {
        pointset() {
          const set = new EdgeSet()
          for (let at = 0; at < added.length; at += 2) set.add([added[at], added[at + 1]])
          let found = 0
          for (let at = 0; at < sought.length; at += 2)
            found += set.has([sought[at], sought[at + 1]])
          return [set.size, found]
        },
        'Set of packed numbers': () => packedNumbers(added, sought),
        'Set of strings'() {
          const key = (a, b) => (a < b ? `${a},${b}` : `${b},${a}`)
          const set = new Set()
          for (let at = 0; at < added.length; at += 2) set.add(key(added[at], added[at + 1]))
          let found = 0
          for (let at = 0; at < sought.length; at += 2)
            found += set.has(key(sought[at], sought[at + 1]))
          return [set.size, found]
        },
        graphology() {
          const graph = new Graph({ type: 'undirected' })
          for (let at = 0; at < added.length; at += 2) graph.mergeEdge(added[at], added[at + 1])
          let found = 0
          for (let at = 0; at < sought.length; at += 2)
            found += graph.hasEdge(sought[at], sought[at + 1])
          return [graph.size, found]
        },
      }
    },
  },
  {
    name: 'EdgeSet addEach and hasEach, 1M',
    items: EDGES,
    prepare() {
      const [added, sought] = edgeData()
      return {
        pointset() {
          const set = new EdgeSet()
          set.addEach(added)
          const present = set.hasEach(sought)
          let found = 0
          for (let i = 0; i < present.length; i++) found += present[i]
          return [set.size, found]
        },
        'Set of packed numbers': () => packedNumbers(added, sought),
      }
    },
  },
  {
    name: 'HashSet of records, 300k',
    items: 3e5,
    prepare() {
      const next = random(1)
      const cities = ['Lisbon', 'Nairobi', 'Osaka', 'Montevideo', 'Reykjavik', 'Perth', 'Quito']
      const records = Array.from({ length: 3e5 }, () => {
        const id = Math.floor(next() * 2e5)
        return { id, city: cities[id % 7], price: (id % 1000) / 4, paid: id % 3 === 0 }
      })
      return {
        pointset: () => new HashSet(records).size,
        'JSON.stringify keys': () => distinctJson(records),
        'Immutable.js': () => ImmutableSet(records.map(Order)).size,
      }
    },
  },
  {
    name: 'HashSet of nested records, 300k',
    items: 3e5,
    prepare() {
      const next = random(1)
      const records = Array.from({ length: 3e5 }, () => {
        const id = Math.floor(next() * 2e5)
        return { name: `n${id % 100}`, at: [Math.floor(id / 100), (id % 4) / 2] }
      })
      return {
        pointset: () => new HashSet(records).size,
        'JSON.stringify keys': () => distinctJson(records),
      }
    },
  },
]
