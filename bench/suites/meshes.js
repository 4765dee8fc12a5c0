import { mergeVertices } from 'pointset/three'
import { BufferAttribute, BufferGeometry, SphereGeometry } from 'three'
import { mergeVertices as theirs } from 'three/addons/utils/BufferGeometryUtils.js'
import { inCube, label, points } from '../data.js'

const againstThree = (name, items, make) => ({
  name: `mergeVertices, ${name}`,
  items,
  rounds: 3,
  inexact: ['three.js mergeVertices'],
  digest: (geometry) => geometry.attributes.position.count,
  prepare() {
    const geometry = make()
    return {
      pointset: () => mergeVertices(geometry),
      'three.js mergeVertices': () => theirs(geometry),
    }
  },
})

/** A million corners, with normals and uv. */
const sphere = () => new SphereGeometry(1, 408, 410).toNonIndexed()

/** Every position is that of `crowd` vertices, whose normals all differ. */
function tips(count, crowd) {
  const positions = points(count, (_, i) => [Math.floor(i / crowd), 0, 0])
  const normals = points(count, (next) => inCube(next).map((x) => x / 50 - 1))
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setAttribute('normal', new BufferAttribute(normals, 3))
}

export const title = 'Meshes'

export const jobs = [
  againstThree('1M corners with normals and uv', 6 * 408 * 409, sphere),
  ...[1e3, 3e5].map((crowd) =>
    againstThree(`300k corners, ${label(crowd)} normals at each position`, 3e5, () =>
      tips(3e5, crowd),
    ),
  ),
]
