/** Decides what happens to the `v`, `vt`, `vn` and polypaint lines when OBJ files are rewritten. */

import { mixColorRanges } from '../../color-range.js'
import { COLOR } from '../../colors.js'
import { type Draft, gatherAttributes, joinAttributes, once, type WriteJob } from '../../draft.js'
import { isIdentity, sameValues } from '../bytes/lists.js'
import type { ObjSource } from './read.js'
import { LIST_ATTRIBUTES, LISTS } from './statements.js'
import { type VertexWriter, vertexWriter } from './vertices.js'

/** A list is copied whole, is filtered so that it follows the kept vertices, or is dropped. */
export type ListAction = 'copied' | 'follows' | 'dropped'

export interface ListActions {
  /** Set if the vertex lines cannot be copied, and must be written from their values. */
  vertices?: VertexWriter
  /** The actions for `v`, `vt` and `vn`, in that order. */
  lists: ListAction[]
  paint: ListAction
}

export function chooseListActions(
  draft: Draft,
  rows: Uint32Array,
  files: ObjSource[],
  job: WriteJob,
): ListActions {
  const pairsByOrder = (list: number) => (file: ObjSource) => file.pairsByOrder[list]
  const isPainted = (file: ObjSource): boolean => file.isPainted
  const isMixed = (has: (file: ObjSource) => boolean) => files.some(has) && !files.every(has)
  // Paint is paired with vertices only by its order, so all the vertices need it or none. The same
  // goes for the normals and texture coordinates of a point cloud.
  const canCopy =
    draft.verbatim &&
    !isMixed(isPainted) &&
    (draft.faces !== undefined || ![pairsByOrder(1), pairsByOrder(2)].some(isMixed)) &&
    !mixColorRanges(
      files.filter(({ hasColors }) => hasColors),
      COLOR,
    )
  const kept = canCopy ? [] : listsToKeep(draft, rows, files)
  const copied = kept.flatMap((list) => LIST_ATTRIBUTES[list])
  const vertices = canCopy ? undefined : vertexWriter(draft, job, copied)

  const lists = LISTS.map((_, list): ListAction => {
    if (list === 0 || vertices?.writesList[list]) return 'follows'
    if (kept.includes(list)) return 'copied'
    if (vertices) return files.some(({ entries }) => entries[list]) ? 'dropped' : 'copied'
    return files.every(pairsByOrder(list)) ? 'follows' : 'copied'
  })
  for (const list of [1, 2]) {
    const variesByCorner = (file: ObjSource) => file.lists[list].count > 0 && !file.entries[list]
    if (lists[list] !== 'copied' && files.some(variesByCorner))
      job.lose(`some ${LISTS[list]} lines`)
    if (lists[list] === 'copied' && files.some(pairsByOrder(list))) {
      job.lose(`the pairing of ${LISTS[list]} lines with vertices by their order`)
    }
  }

  // Vertices that are written from their values carry their colours on the `v` lines instead.
  if (vertices && files.some(isPainted)) return { vertices, lists, paint: 'dropped' }
  const isUnmoved = files.length === 1 && isIdentity(rows, files[0].count)
  if (isUnmoved) return { vertices, lists, paint: 'copied' }
  return { vertices, lists, paint: files.every(({ paint }) => paint) ? 'follows' : 'dropped' }
}

/**
 * Finds the lists to copy although the vertices are written from their values. Those values cannot
 * stand for a mesh that lacks one entry for each vertex, such as one with a seam in its texture. But
 * a list whose values the user has changed is not copied.
 */
function listsToKeep(draft: Draft, rows: Uint32Array, files: ObjSource[]): number[] {
  const originals = once(() =>
    gatherAttributes(
      joinAttributes(files, () => {}),
      rows,
    ),
  )
  const isUnchanged = (name: string): boolean =>
    draft.verbatim ||
    sameValues(draft.attributes().get(name)?.array ?? [], originals().get(name)?.array ?? [])
  return [1, 2].filter((list) => {
    const withEntries = files.filter(({ entries }) => entries[list])
    const isMixed = withEntries.length > 0 && withEntries.length < files.length
    return draft.faces && isMixed && LIST_ATTRIBUTES[list].every(isUnchanged)
  })
}
