/** The command's operations, on clouds in memory. */

import { checkFunction, checkOptions } from '../../core/values/checks.js'
import type { Cloud, CloudLike } from '../cloud.js'
import { cloudOfDraft, operandOf } from './cloud-as-source.js'
import { profileOf } from './plan/file-profile.js'
import { type CloudMatching, checkRules, type Operation, type Rules } from './plan/options.js'
import { planComparison } from './plan/plan-comparison.js'
import { keptDraft, operate } from './run-operation.js'

/** What {@link intersectClouds}, {@link subtractClouds} and {@link unionClouds} take. */
export interface CombineCloudsOptions extends CloudMatching {
  /** Told of anything doubtful, such as points that miss each other only by rounding. */
  onWarning?: ((message: string) => void) | undefined
}

/** What {@link dedupeCloud} takes. */
export interface DedupeCloudOptions extends CombineCloudsOptions, Rules {}

/** The cloud that an operation returns. It shares no array with the operands. */
export interface KeptCloud extends Cloud {
  /** Each point's position in the input, counted through `a` and then on through `b`. It ascends. */
  index: Uint32Array
}

const COMBINE_OPTIONS = ['tolerance', 'voxel', 'by', 'onWarning'] as const
const DEDUPE_OPTIONS = [...COMBINE_OPTIONS, 'keep', 'dropNonFinite', 'dropRepeatedFaces'] as const

/**
 * Removes the points that match a kept one, and welds a mesh. Points and faces keep their order and
 * their attributes. Linear in the size of the cloud, which is not changed.
 */
export function dedupeCloud(cloud: CloudLike, options?: DedupeCloudOptions): KeptCloud {
  return run('dedupe', { cloud }, checkOptions(options, DEDUPE_OPTIONS))
}

/**
 * The points of `a` that match one of `b`, in order and without exact repeats, and the faces whose
 * corners all stay. Costs as `match` does.
 */
export function intersectClouds(
  a: CloudLike,
  b: CloudLike,
  options?: CombineCloudsOptions,
): KeptCloud {
  return run('intersect', { a, b }, checkOptions(options, COMBINE_OPTIONS))
}

/** As {@link intersectClouds}, for the points of `a` that match none of `b`. */
export function subtractClouds(
  a: CloudLike,
  b: CloudLike,
  options?: CombineCloudsOptions,
): KeptCloud {
  return run('subtract', { a, b }, checkOptions(options, COMBINE_OPTIONS))
}

/**
 * The points of `a`, then those of `b` that match none of `a`, in order and without exact repeats.
 * The faces of both stay, joined where their vertices match. Costs as `match` does.
 */
export function unionClouds(a: CloudLike, b: CloudLike, options?: CombineCloudsOptions): KeptCloud {
  return run('union', { a, b }, checkOptions(options, COMBINE_OPTIONS))
}

function run(
  operation: Exclude<Operation, 'info'>,
  clouds: Record<string, CloudLike>,
  { onWarning: warn = () => {}, ...rules }: DedupeCloudOptions,
): KeptCloud {
  checkFunction('onWarning', warn)
  checkRules(rules)
  const operands = Object.entries(clouds).map(([name, cloud]) => operandOf(cloud, name))
  const profiles = operands.map((operand) => [profileOf(operand.name, operand, rules)])
  const comparison = planComparison(operation, profiles, rules, warn)
  const files = operands.map((operand) => [operand])
  const outcome = operate(operation, files, comparison, warn)
  return { ...cloudOfDraft(keptDraft(outcome, warn)), index: outcome.rows.slice() }
}
