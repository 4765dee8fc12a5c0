/** What becomes of the lists that run beside the vertices, when OBJ files are written again. */

import type { Draft, WriteJob } from '../../draft.js'
import { isIdentity } from '../bytes/lists.js'
import type { ObjSource } from './read.js'
import { LISTS } from './statements.js'
import { type VertexWriter, vertexWriter } from './vertices.js'

/** A list is copied whole, follows the surviving vertices, or goes. */
export type Fate = 'copied' | 'follows' | 'dropped'

export interface Fates {
  /** Set where vertices cannot be copied, and are written from their values. */
  vertices?: VertexWriter
  /** Of `v`, `vt` and `vn`. */
  lists: Fate[]
  paint: Fate
}

export function settleFates(
  draft: Draft,
  rows: Uint32Array,
  files: ObjSource[],
  job: WriteJob,
): Fates {
  // In a point cloud, only their order pairs normals with vertices, so all must have one or none.
  // The same goes for paint in any file.
  const runsAlongside = (list: number) => (file: ObjSource) => !draft.faces && file.entries[list]
  const isPainted = (file: ObjSource): boolean => file.isPainted
  const isMixed = (has: (file: ObjSource) => unknown) => files.some(has) && !files.every(has)
  const canCopy = draft.verbatim && ![runsAlongside(1), runsAlongside(2), isPainted].some(isMixed)
  const vertices = canCopy ? undefined : vertexWriter(draft, job)

  const lists = LISTS.map((_, list): Fate => {
    if (list === 0 || vertices?.owns[list]) return 'follows'
    if (vertices) return files.some(({ entries }) => entries[list]) ? 'dropped' : 'copied'
    return files.every(runsAlongside(list)) ? 'follows' : 'copied'
  })
  for (const list of [1, 2]) {
    const goesByCorner = (file: ObjSource) => file.lists[list].count > 0 && !file.entries[list]
    if (lists[list] !== 'copied' && files.some(goesByCorner)) job.lose(`some ${LISTS[list]} lines`)
  }

  // Vertices that are written from their values have their colours on their own lines.
  if (vertices && files.some(isPainted)) return { vertices, lists, paint: 'dropped' }
  const isUnmoved = files.length === 1 && isIdentity(rows, files[0].count)
  if (isUnmoved) return { vertices, lists, paint: 'copied' }
  return { vertices, lists, paint: files.every(({ paint }) => paint) ? 'follows' : 'dropped' }
}
