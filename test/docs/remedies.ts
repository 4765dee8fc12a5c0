/** The fixes of docs/reference/upgrading.md, as one program that manual.test.ts compiles and runs. */

import assert from 'node:assert/strict'
import { readonly } from '@vue/reactivity'
import { produce } from 'immer'
import {
  type DedupeOptions,
  EdgeSet,
  type Point,
  type PointLike,
  PointMap,
  type PointOptions,
  PointSet,
  point,
  type RegionOptions,
  SpatialHash,
  type SpatialHashOptions,
  type VertexAttribute,
  weld,
} from 'pointset'
import { readCloud, writeCloud } from 'pointset/io'

const roads = new EdgeSet([
  [
    [0, 0],
    [1, 2],
  ],
])
const heights = new PointMap([...roads.vertices()].map((vertex) => [vertex, vertex.y]))
assert.deepEqual(
  [...roads.clone().vertices()].map((vertex) => heights.get(vertex)),
  [0, 2],
)

class Eastern extends PointSet {
  override keys() {
    return new PointSet([...super.keys()].filter(({ x }) => x > 0)).keys()
  }
}
const eastern = new Eastern(
  [
    [-5, 0],
    [5, 0],
  ],
  { voxel: 1 },
)
assert.equal(new PointSet(null, { voxel: 1 }).union([...eastern.keys()]).size, 1)

export const everyOption = (
  old: Required<Omit<PointOptions, 'ignoreZ'>>,
): Required<PointOptions> => ({ ...old, ignoreZ: false })

interface Query extends RegionOptions<(key: Point) => boolean> {
  radius: number
}
export const around = ({ radius, ...options }: Query) => eastern.within([0, 0], radius, options)

const world = { grid: new SpatialHash<string>().set('a', [0, 0]) }
const near = (grid: SpatialHash<string>) => grid.within([0, 0], 1)
produce(world, (draft) => {
  assert.deepEqual(near(draft.grid as unknown as SpatialHash<string>), ['a'])
})
assert.deepEqual(near(readonly(world).grid as unknown as SpatialHash<string>), ['a'])

const corners = { array: Float32Array.of(0, 0.5, 9), itemSize: 1, tolerance: 1 }
assert.equal(weld(corners).positions.length, 2)
assert.equal(weld(corners, { tolerance: 0 }).positions.length, 3)

class Bounded extends PointSet {
  limit = 2

  constructor(keys: PointLike[]) {
    super()
    for (const key of keys) this.add(key)
  }

  override add(key: PointLike) {
    return this.size < this.limit ? super.add(key) : this
  }
}
assert.equal(new Bounded([[1], [2], [3]]).size, 2)

const copy = { ...point(1, 2) }
assert(new PointSet([[1, 2, 0]]).has([copy.x, copy.y, copy.z]))

const state = { turn: 1, grid: new SpatialHash().set({ act() {} }, [0, 0]).set('b', [1, 1]) }
assert.equal(
  JSON.stringify(state, (key, value) => (key === 'grid' ? undefined : value)),
  '{"turn":1}',
)
assert.equal(structuredClone({ ...state, grid: undefined }).turn, 1)

const items = (function* () {
  yield* state.grid
})()
for (const _ of items) break
assert(items.next().done)

export const cellArea = ({ cellSize }: SpatialHashOptions & { cellSize: number }) => cellSize ** 2
export const label = ({ keep = 'first' }: DedupeOptions & { keep?: 'first' | 'centroid' }) =>
  ({ first: 'First point', centroid: 'Mean' })[keep]
export const length = ({ array }: VertexAttribute & { array: ArrayLike<number> }) => array.length

const las = writeCloud({ positions: [0.3, 0, 0] }, { format: 'las', scale: 0.1 })
assert.equal((await readCloud(las, { lasCoordinates: 'product' })).positions[0], 3 * 0.1)

const channel = { array: Uint16Array.of(65535), itemSize: 1 }
const cloud = {
  positions: Float32Array.of(1, 2, 3),
  attributes: { red: channel, green: channel, blue: channel },
}
const ply = writeCloud(cloud, { format: 'ply', colors: 'as-read', precision: 'double' })
assert.match(new TextDecoder().decode(ply), /property double x.*property ushort red/s)
