/** Compiled, never run: the manual's recipes for keeping a collection in a framework's state. */

import { readonly, shallowRef, triggerRef } from '@vue/reactivity'
import { castDraft, produce } from 'immer'
import { EdgeMap, EdgeSet, HashMap, HashSet, PointMap, PointSet, SpatialHash } from 'pointset'

const p = [1, 2]
const state = {
  seen: new PointSet(),
  heights: new PointMap<number>(),
  walls: new EdgeSet<string>(),
  roads: new EdgeMap<string, number>(),
  records: new HashSet<{ id: number }>(),
  totals: new HashMap<{ id: number }, number>(),
  grid: new SpatialHash<string>(),
}

export const next: typeof state = produce(state, (draft) => {
  draft.seen = castDraft(state.seen.clone().add(p))
  draft.heights = castDraft(state.heights.clone().set(p, 1))
  draft.walls = castDraft(state.walls.clone().add(['a', 'b']))
  draft.roads = castDraft(state.roads.clone().set(['a', 'b'], 1))
  draft.records = castDraft(state.records.clone().add({ id: 1 }))
  draft.totals = castDraft(state.totals.clone().set({ id: 1 }, 1))
  draft.grid = castDraft(state.grid.clone().set('a', p))
  // @ts-expect-error: a draft has the type of a built-in `Set`, so the recipe starts from `state`
  draft.seen.clone()
})

const seen = shallowRef(state.seen)
seen.value.add(p).within(p, 1)
triggerRef(seen)

export const size: number = readonly(state).grid.size
