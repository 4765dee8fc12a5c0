import {
  directedEdge,
  EdgeMap,
  EdgeSet,
  edge,
  HashMap,
  HashSet,
  PointMap,
  PointSet,
  point,
} from 'pointset'

/**
 * Each kind of key, for suites that run on them all. `key(id, spelling)` gives one of the many
 * spellings of key number `id`, and `idOf` takes a yielded key back to its number.
 */
const points = (dimensions) => ({
  name: `${dimensions}-D points`,
  Set: PointSet,
  Map: PointMap,
  key(id, spelling = 0) {
    const zero = spelling % 2 ? -0 : 0
    const coordinates = [id / 2, zero, -id, 7, 8, zero].slice(0, dimensions)
    const [x, y, z] = coordinates
    const object = dimensions === 2 || dimensions === 3 ? { x, y, z, w: spelling } : coordinates
    const typed = (spelling % 8 < 4 ? Float64Array : Float32Array).from(coordinates)
    return [coordinates, point(...coordinates), typed, object][spelling % 4]
  },
  idOf: (key) => key.x * 2,
  bad: [0, 'y'],
})

const edges = (name, vertex, idOfVertex) => ({
  name: `edges between ${name}`,
  Set: EdgeSet,
  Map: EdgeMap,
  key(id, spelling = 0) {
    const [a, b] = [vertex(id, spelling), vertex(id % 3, spelling)]
    return [[a, b], [b, a], edge(b, a), directedEdge(a, b)][spelling % 4]
  },
  idOf: ({ a, b }) => Math.max(idOfVertex(a), idOfVertex(b)),
  bad: [1, null],
})

/** The point (x, y), with a z or not as the spelling has it. */
function withAnyZ(x, y, spelling = 0) {
  const z = x + spelling
  const spellings = [[x, y], [x, y, z], { x, y, z: Number.NaN }, point(x, y, z), [x, y, z, 4]]
  return spellings[Math.floor(2 * x + spelling) % spellings.length]
}

const withoutZ = (kind) => ({ ...kind, name: `${kind.name} without z`, options: { ignoreZ: true } })

const anyVertex = (id, spelling) =>
  [id, id, id, id, id + 0.5, `${id}`, spelling % 2 ? [id, 1] : { x: id, y: 1 }][id % 7]

const records = (name, options, extra) => ({
  name,
  Set: HashSet,
  Map: HashMap,
  options,
  key: (id, spelling = 0) =>
    spelling % 2 ? { id, tags: [id], ...extra(spelling) } : { ...extra(spelling), tags: [id], id },
  idOf: (key) => key.id,
})

export const copiedKinds = [
  points(1),
  points(2),
  points(3),
  points(4),
  points(5),
  points(6),
  withoutZ({ ...points(2), key: (id, spelling) => withAnyZ(id / 2, 0, spelling) }),
  withoutZ(
    edges(
      'points',
      (id, spelling) => withAnyZ(id, 1, spelling),
      ({ x }) => x,
    ),
  ),
  edges(
    'integers',
    (id) => id,
    (id) => id,
  ),
  edges(
    'large ids',
    (id) => 2 ** 40 + id,
    (id) => id - 2 ** 40,
  ),
  edges('names', String, Number),
  edges('any vertices', anyVertex, (vertex) => Math.floor(vertex.x ?? vertex)),
  {
    name: 'directed edges',
    Set: EdgeSet,
    Map: EdgeMap,
    options: { directed: true },
    key(id, spelling = 0) {
      const ends = id % 2 ? [-1, id >> 1] : [id >> 1, -1]
      return [ends, edge(...ends), directedEdge(...ends)][spelling % 3]
    },
    idOf: ({ a, b }) => (a < 0 ? 2 * b + 1 : 2 * a),
    bad: [1, 2, 3],
  },
]

export const kinds = [
  ...copiedKinds,
  records('records', undefined, () => ({})),
  records('records by a field', { by: (record) => record.tags }, (note) => ({ note })),
  records(
    'records with their own hash',
    { hash: ({ id }) => id % 5, equals: (a, b) => a.id === b.id },
    (note) => ({ note }),
  ),
]
