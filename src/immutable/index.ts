/**
 * Persistent collections on Immutable.js, for undo stacks and UI state.
 *
 * @module pointset/immutable
 */

export { ImmutableEdgeMap, ImmutableEdgeSet } from './edges.js'
export { ImmutablePointMap, ImmutablePointSet } from './points.js'
export { toImmutable } from './to-immutable.js'
