import { MATCHING_OPTIONS, type Matching, optionsOf } from '../values/matching.js'
import { showOptions } from '../values/option-properties.js'
import type { Sealed } from '../values/sealed.js'
import { TABLE } from './collection.js'

// These are declared in an interface because TypeScript then lets a subclass override them with
// either a field or a getter.

/** The options that say how a collection matches points. Assigning to them does not change that. */
export interface MatchingProperties {
  /** The `tolerance` option: a point stands for the earliest stored one within this distance. */
  tolerance: number | undefined
  /** The `voxel` option: a point stands for the stored one in its cube of this size. */
  voxel: number | undefined
}

/** Gives a class of collections its `MatchingProperties`. */
export function showMatching(prototype: { [TABLE]: Sealed<{ matching: Matching }> }): void {
  showOptions(prototype, MATCHING_OPTIONS, (instance) =>
    optionsOf(instance[TABLE].content.matching),
  )
}
