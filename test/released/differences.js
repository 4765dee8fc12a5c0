/**
 * The released tests that are expected to fail today, grouped by the reason. A test is named by
 * its full title, since its file may differ between releases. `releases` has those in which it fails.
 */
export const DIFFERENCES = [
  {
    reason: 'These calls were refused, and now have a meaning. No working program made them.',
    releases: ['0.1.0'],
    tests: [
      // The title is the JSON of `{ tolerance: Infinity }`, which `match` now takes.
      'refuses {"tolerance":null}',
      'centroids need a voxel',
      'refuses bad input, and changes nothing',
      'a failure is one line, and leaves no output dedupe @a.xyz @bad.xyz',
      'a union of LAS files is refused where points that differ by rounding would merge',
      '"f 1 2 3/1" is refused',
    ],
  },
  {
    reason: 'Real programs write such OBJ files, so they are now read.',
    releases: ['0.1.0', '0.2.0'],
    tests: ['"f 1 2" is refused', '"v 1 2 1.#INF" is refused'],
  },
  {
    reason: 'A file named .gz that is not compressed is read as it is, as it was in 0.1.0.',
    releases: ['0.2.0'],
    tests: ['all outputs appear, or none does info @plain.xyz.gz'],
  },
  {
    reason: 'A LAS file now matches an export that differs only in the last digit, as in 0.1.0.',
    releases: ['0.2.0'],
    tests: ['near misses an old export: a count, and a tolerance that mends it'],
  },
  {
    reason: 'The table is still refused, but the message now blames the line that has no z.',
    releases: ['0.1.0', '0.2.0'],
    tests: ['no row is dropped in silence "1 2\\n3 4 5\\n" is refused'],
  },
  {
    reason: 'The union is still refused, after a new warning that suggests a tolerance.',
    releases: ['0.1.0'],
    tests: ['a union of LAS files is refused where no scale does'],
  },
  {
    reason:
      'A union keeps the only coordinate system that is stated, where it dropped it and warned.',
    releases: ['0.1.0'],
    tests: ['a union of LAS files warns of different coordinate systems'],
  },
  {
    reason: 'A union states the true range of a field, even if one of its files stated none.',
    releases: ['0.2.0'],
    tests: ['extra bytes join by name, in any order, as float64 where their types differ'],
  },
  {
    reason:
      'Text that declares float32 becomes float32 in a binary file. See docs/reference/upgrading.md.',
    releases: ['0.1.0'],
    tests: [
      'text is not narrowed, and keeps its declared types while they suffice',
      'real files pcl-bunny-ascii-normals.pcd is deduped, and converted with no point moved',
      'real files trimesh-featuretype-ascii-normals.ply is deduped, and converted with no point moved',
    ],
  },
  {
    reason: 'The test lists every field of the report of `info`, which has gained some.',
    releases: ['0.1.0'],
    tests: ['info bounds and distinct points leave out what is not finite'],
  },
  {
    reason: "The test lists every field of weld's result, which has gained `faces`.",
    releases: ['0.1.0'],
    tests: ['weld agrees with brute force'],
  },
  {
    reason: 'The test lists every method of SpatialHash, which has gained those of a Map.',
    releases: ['0.2.0'],
    tests: ['leaves every name that it does not document to a subclass'],
  },
  {
    reason: 'The tests read the internal field `table`, which was never in the declarations.',
    releases: ['0.1.0'],
    tests: [
      'keeps integers in a typed array, and builds adjacency only on demand',
      'lets go of a vertex with its last edge',
      'does not grow when used as a queue',
      'gives memory back as it empties, under an open iterator',
      'keeps to the capacity that it was given',
      'resizes rarely when churned at its full capacity',
      'lets go of a deleted value at once',
    ],
  },
  {
    reason: 'The test needs Vitest to load the source twice, and Node loads a package only once.',
    releases: ['0.2.0', '0.3.0', '0.4.0'],
    tests: ['a second copy of the package has our points and edges'],
  },
  {
    reason:
      'The tests force a survey by replacing an internal module, which the package has bundled.',
    releases: ['0.3.0', '0.4.0'],
    tests: [
      'real files laspy-evlr-v14-f6-legacy-count-zero.las matches its exports, in memory and in a survey',
      'real files laspy-evlr-v14-f6.laz matches its exports, in memory and in a survey',
      'real files laspy-extrabytes-v14-f3.las matches its exports, in memory and in a survey',
      'real files pdal-lonlat-v12-f0.las matches its exports, in memory and in a survey',
      'real files pdal-sample-c-v12-f3-duplicates.las matches its exports, in memory and in a survey',
    ],
  },
  {
    reason: 'The normals are now kept, so there is no warning that they were left out.',
    releases: ['0.2.0', '0.3.0'],
    tests: ['in a union normals by corner that make way for normals by vertex are named'],
  },
  {
    reason: 'One warning, in other words, now covers every unknown element of a PLY file.',
    releases: ['0.3.0'],
    tests: [
      'vertex numbers in other PLY elements get a warning if they are unknown, and could be out of date',
      'vertex numbers in other PLY elements so do a record for each vertex, and a list of neighbours',
    ],
  },
  {
    reason:
      'A LAS count of 0 before whole records is now read as unset, where the records were lost.',
    releases: ['0.1.0', '0.2.0', '0.3.0', '0.4.0'],
    tests: ['records past the promised count are pointed out'],
  },
  {
    reason:
      'The coordinates are the same, but every guess of columns now gets a warning, in new words.',
    releases: ['0.2.0', '0.3.0', '0.4.0'],
    tests: [
      'tables as people save them a keyword before the names: read right, and written back as it was',
      'a first column that may number the points gets none in "1,5400000.1,500000.2,101.5,TREE\\n"',
      'a first column that may number the points gets none in "0,0.5,7.5,255\\n1,0.5,7.5,255\\n2,0.5,7.5,255\\n0,1.5,7.5,255\\n1,1.5,7.5,255\\n2,1.5,7.5,255\\n"',
      'a first column that may number the points gets none in "0,0.5,7.5,255\\n0,1.5,7.5,255\\n1,0.5,7.5,255\\n1,1.5,7.5,255\\n2,0.5,7.5,255\\n2,1.5,7.5,255\\n3,0.5,7.5,255\\n3,1.5,7.5,255\\n"',
      'a first column that may number the points gets none in "1,0,0,9\\n2,1,1,9\\n3,2,2,9\\n"',
      'a first column that may number the points gets none in "1,0,0,9\\n4,0,0,9\\n7,0,0,9\\n"',
      'a first column that may number the points gets none in "1.0,5400000.1,500000.2,101.5,TREE\\n2.0,5400001.1,500000.2,101.5,TREE\\n3.0,5400000.1,500000.2,101.5,TREE\\n"',
      'warns where names with a stem show other coordinates: "# timestamp tx ty tz\\n0.5 1 2 3\\n"',
      'warns where names with a stem show other coordinates: "time,Px,Py,Pz\\n0.5,1,2,3\\n"',
      'warns where names with a stem show other coordinates: "# px py pz vx vy vz\\n0.5 1 2 3 4 5\\n"',
      'warns where names with a stem show other coordinates: "a,b,c,nx,ny,nz\\n0.5,1,2,0,0,1\\n"',
    ],
  },
  {
    reason:
      'The coordinates are the same, but every guess of columns now gets a warning, in new words.',
    releases: ['0.3.0', '0.4.0'],
    tests: [
      'between spaces, a missing number before the text is refused, or if in doubt gets a warning',
    ],
  },
  {
    reason:
      'The coordinates are the same, but every guess of columns now gets a warning, in new words.',
    releases: ['0.4.0'],
    tests: [
      'tables with "\\t" between cells and "." before decimals',
      'tables with "\\t" between cells and "," before decimals',
      'tables with ";" between cells and "." before decimals',
      'tables with ";" between cells and "," before decimals',
      'tables with "|" between cells and "." before decimals',
      'tables with "|" between cells and "," before decimals',
      'tables with "," between cells and "." before decimals',
      'tables with "," between cells and "," before decimals',
      'tables with " " between cells and "." before decimals',
      'tables with " " between cells and "," before decimals',
      'where two readings fit, the user is told, and the option that is named settles it table 10',
    ],
  },
  {
    reason: 'A row with a gap still gets its warning, which now advises mending the row.',
    releases: ['0.4.0'],
    tests: [
      'where two readings fit, the user is told, and the option that is named settles it table 12',
      'where two readings fit, the user is told, and the option that is named settles it `columns` does not vouch for the gap in "# id, x, y, i\\nP1 1 2 70\\nP2 3  71\\n"',
      'where two readings fit, the user is told, and the option that is named settles it `columns` does not vouch for the gap in "# id, x, y, i, note\\nP1 1 2 70 oak\\nP2 3  71 elm\\nP3 5 6 72 ash\\n"',
      'where two readings fit, the user is told, and the option that is named settles it `columns` does not vouch for the gap in "id\\tx\\t\\ty\\t\\ti\\nP1\\t1000.5\\t2000.5\\t70\\nP2\\t\\t\\t4000.5\\t71\\n"',
    ],
  },
]
