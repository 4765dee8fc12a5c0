import { MeshoptSimplifier } from 'meshoptimizer'
import { dedupe, dedupeIndices, intersection } from 'pointset'
import { BufferAttribute, BufferGeometry } from 'three'
import { mergeVertices } from 'three/addons/utils/BufferGeometryUtils.js'
import { cloud, inCube, label, points, random, shuffle, soup } from '../data.js'
import { stringKey, stringSet } from '../peers.js'

await MeshoptSimplifier.ready

/** Both remaps, as the position of each point's first occurrence. */
const firsts = (remap) => (remap.inverse ? remap.inverse.map((kept) => remap.index[kept]) : remap)

const againstMeshoptimizer = (name, items, make) => ({
  name: `dedupeIndices, ${name}`,
  items,
  rounds: 7,
  // One call's time hangs on whether its results land on fresh pages. Many calls even that out.
  itemsPerRound: 1e7,
  digest: firsts,
  prepare() {
    const flat = make(items)
    return {
      pointset: () => dedupeIndices(flat),
      meshoptimizer: () => MeshoptSimplifier.generatePositionRemap(flat, 3),
    }
  },
})

async function realScan() {
  const corpus = globalThis.process?.env.POINTSET_CORPUS
  if (!corpus) return []
  const { readFileSync } = await import('node:fs')
  const { readCloud } = await import('pointset/io')
  const file = `${corpus}/pcldata-room-scan1-compressed.pcd`
  const { positions, count } = await readCloud(readFileSync(file))
  return [againstMeshoptimizer('a real room scan, 113k', count, () => Float32Array.from(positions))]
}

const withPriority = (name, matching) => ({
  name: `dedupeIndices with a priority, ${name}, 1M`,
  items: 1e6,
  rounds: 7,
  itemsPerRound: 5e6,
  digest: ({ index }) => index.length,
  prepare() {
    const flat = cloud(1e6)
    const priority = Float32Array.from({ length: 1e6 }, random(3))
    return {
      pointset: () => dedupeIndices(flat, { ...matching, priority }),
      'itself, with no priority': () => dedupeIndices(flat, matching),
    }
  },
})

export const title = 'Bulk operations'

export const jobs = [
  ...[100, 1e4, 1e5, 1e6, 1e7].map((n) => againstMeshoptimizer(`cloud, ${label(n)}`, n, cloud)),
  ...[1e4, 1e5, 1e6, 1e7].map((n) => againstMeshoptimizer(`triangle soup, ${label(n)}`, n, soup)),
  {
    // A processor learns the branches of one small input by heart, which no real program sees.
    name: 'dedupeIndices, 100 different clouds of 10k',
    items: 1e6,
    rounds: 7,
    itemsPerRound: 1e7,
    prepare() {
      const clouds = Array.from({ length: 100 }, (_, seed) => shuffle(cloud(1e4), 3, random(seed)))
      const lastOf = (run) => () => firsts(clouds.reduce((_, flat) => run(flat), undefined))
      return {
        pointset: lastOf(dedupeIndices),
        meshoptimizer: lastOf((flat) => MeshoptSimplifier.generatePositionRemap(flat, 3)),
      }
    },
  },
  ...(await realScan()),
  {
    name: 'dedupeIndices, float64 cloud, 1M',
    items: 1e6,
    rounds: 3,
    prepare() {
      const flat = cloud(1e6, { Type: Float64Array })
      return {
        pointset: () => dedupeIndices(flat).index.length,
        'Set of strings': () => stringSet(flat).size,
      }
    },
  },
  {
    name: 'dedupe with tolerance, 1M',
    items: 1e6,
    inexact: ['three.js mergeVertices'],
    prepare() {
      const tolerance = 0.01
      const flat = cloud(1e6, { jitter: tolerance / 4 })
      const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(flat, 3))
      return {
        pointset: () => dedupe(flat, { tolerance }).index.length,
        'three.js mergeVertices': () =>
          mergeVertices(geometry, tolerance).attributes.position.count,
      }
    },
  },
  {
    name: 'dedupe by voxel, 1M',
    items: 1e6,
    prepare() {
      const flat = cloud(1e6)
      return {
        pointset: () => dedupe(flat, { voxel: 1 }).index.length,
        'Set of strings': () => stringSet(flat.map(Math.floor)).size,
      }
    },
  },
  withPriority('exact', {}),
  withPriority('by voxel', { voxel: 1 }),
  {
    name: 'intersection, 1M with 1M',
    items: 1e6,
    rounds: 3,
    prepare() {
      const all = points(1.5e6, inCube)
      const a = all.slice(0, 3e6)
      const b = shuffle(all.slice(1.5e6), 3, random(2))
      return {
        pointset: () => intersection(a, b).index.length,
        'Set of strings'() {
          const unseen = stringSet(b)
          const index = []
          for (let at = 0; at < a.length; at += 3)
            if (unseen.delete(stringKey(a, at))) index.push(at / 3)
          return index.length
        },
      }
    },
  },
]
