/** The main job, through every entry point. `load` is `require` or `import`, from the project. */
module.exports = async function job(load, laz) {
  const { PointSet, dedupe } = await load('pointset')
  const { ImmutablePointSet } = await load('pointset/immutable')
  const { readCloud, writeCloud } = await load('pointset/io')
  const { mergeVertices } = await load('pointset/three')
  const { loadXxhash } = await load('pointset/xxhash')

  // Enough points for the kernel, and a quoted cell for the CSV parser.
  const table = await readCloud(Buffer.from(`x,y,z,"a ""b"""\n${'1,2,3,4\n'.repeat(100)}`))
  const [point] = new ImmutablePointSet(PointSet.from(table.positions))
  // A concave polygon, which takes earcut to become triangles.
  const dart = await readCloud(Buffer.from('v 0 0 0\nv 2 1 0\nv 0 2 0\nv 1 1 0\nf 1 2 3 4\n'))
  return {
    repeats: dedupe(table.positions, { tolerance: 0.1 }).counts[0],
    attributes: Object.keys(table.attributes),
    fingerprint: (await loadXxhash()).fingerprint(point).toString(16),
    corners: (await readCloud(writeCloud(dart, { format: 'stl' }))).count,
    laz: [...(await readCloud(laz)).positions],
    mergeVertices: typeof mergeVertices,
  }
}

module.exports.expected = {
  repeats: 100,
  attributes: ['a "b"'],
  fingerprint: 'a1b3f7e4216dfdd6',
  corners: 6,
  laz: [1, 2, 3],
  mergeVertices: 'function',
}
