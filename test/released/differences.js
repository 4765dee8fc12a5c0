/**
 * The released tests that are expected to fail today, grouped by the reason. A test is named as
 * the run prints it: its file, then its title. `releases` has the versions whose test fails.
 */
export const DIFFERENCES = [
  {
    reason: 'These calls were refused, and now have a meaning. No working program made them.',
    releases: ['0.1.0'],
    tests: [
      // The title is the JSON of `{ tolerance: Infinity }`, which `match` now takes.
      'bulk/cases.test.ts: refuses {"tolerance":null}',
      'bulk/cases.test.ts: centroids need a voxel',
      'spatial/spatial-hash.model.test.ts: refuses bad input, and changes nothing',
    ],
  },
  {
    reason: "The test lists every field of weld's result, which has gained `faces`.",
    releases: ['0.1.0'],
    tests: ['bulk/meshes.model.test.ts: weld agrees with brute force'],
  },
  {
    reason: 'The tests read the internal field `table`, which was never in the declarations.',
    releases: ['0.1.0'],
    tests: [
      'collections/edges.model.test.ts: keeps integers in a typed array, and builds adjacency only on demand',
      'collections/edges.model.test.ts: lets go of a vertex with its last edge',
      'table/table.test.ts: does not grow when used as a queue',
      'table/table.test.ts: gives memory back as it empties, under an open iterator',
      'table/table.test.ts: keeps to the capacity that it was given',
      'table/table.test.ts: resizes rarely when churned at its full capacity',
      'table/table.test.ts: lets go of a deleted value at once',
    ],
  },
  {
    reason: 'The test needs Vitest to load the source twice, and Node loads a package only once.',
    releases: ['0.2.0'],
    tests: ['collections/copies.test.ts: a second copy of the package has our points and edges'],
  },
]
