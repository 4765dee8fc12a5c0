/** The command's operations, on clouds in memory. */

import { checkFunction, checkOptions } from '../../core/values/checks.js'
import type { Cloud, CloudLike } from '../cloud.js'
import { cloudOfDraft, operandOf } from './cloud-as-source.js'
import { profileOf } from './plan/file-profile.js'
import { type CloudMatching, checkRules, type Operation, type Rules } from './plan/options.js'
import { planComparison } from './plan/plan-comparison.js'
import { keptDraft, operate } from './run-operation.js'

/** The options of {@link intersectClouds}, {@link subtractClouds} and {@link unionClouds}. */
export interface CombineCloudsOptions extends CloudMatching {
  /** Called with each warning, such as when points miss each other only by rounding. */
  onWarning?: ((message: string) => void) | undefined
}

/** The options of {@link dedupeCloud}. */
export interface DedupeCloudOptions extends CombineCloudsOptions, Rules {}

/** The cloud that an operation returns. It shares no array with the input clouds. */
export interface KeptCloud extends Cloud {
  /**
   * Each kept point's index in the input, in ascending order. The points of `b` are numbered after
   * those of `a`.
   */
  index: Uint32Array
}

const COMBINE_OPTIONS = ['tolerance', 'voxel', 'by', 'onWarning'] as const
const DEDUPE_OPTIONS = [...COMBINE_OPTIONS, 'keep', 'dropNonFinite', 'dropRepeatedFaces'] as const

/**
 * Returns a copy of a cloud without its duplicate points. In a mesh, matching vertices are merged
 * and the faces are renumbered. Points and faces keep their order and their attributes. The time is
 * linear in the size of the cloud.
 *
 * @example
 * ```ts
 * const scan = await readCloud(await readFile('scan.ply'))
 * const thinned = dedupeCloud(scan, { voxel: 0.05, keep: 'max:intensity' })
 * const output = writeCloud(thinned)
 * ```
 */
export function dedupeCloud(cloud: CloudLike, options?: DedupeCloudOptions): KeptCloud {
  return run('dedupe', { cloud }, checkOptions(options, DEDUPE_OPTIONS))
}

/**
 * Returns the points of `a` that match a point of `b`, in order and without exact repeats. A face
 * of `a` is kept if all its corners are. The cost is that of `match`.
 *
 * @example
 * ```ts
 * const [north, south] = [{ positions: [0, 9, 0, 0, 5, 0] }, { positions: [0, 5.001, 0] }]
 * intersectClouds(north, south, { tolerance: 0.01 }).positions // [0, 5, 0]
 * ```
 */
export function intersectClouds(
  a: CloudLike,
  b: CloudLike,
  options?: CombineCloudsOptions,
): KeptCloud {
  return run('intersect', { a, b }, checkOptions(options, COMBINE_OPTIONS))
}

/**
 * Returns the points of `a` that match no point of `b`, in order and without exact repeats. A face
 * of `a` is kept if all its corners are. The cost is that of `match`.
 *
 * @example
 * ```ts
 * const [before, after] = [{ positions: [0, 0, 0] }, { positions: [0, 0, 0.001, 4, 5, 6] }]
 * subtractClouds(after, before, { tolerance: 0.01 }).positions // [4, 5, 6]
 * ```
 */
export function subtractClouds(
  a: CloudLike,
  b: CloudLike,
  options?: CombineCloudsOptions,
): KeptCloud {
  return run('subtract', { a, b }, checkOptions(options, COMBINE_OPTIONS))
}

/**
 * Returns the points of `a`, followed by the points of `b` that match no point of `a`, in order and
 * without exact repeats. The faces of both are kept, and are joined where their vertices match. The
 * cost is that of `match`.
 *
 * @example
 * ```ts
 * unionClouds({ positions: [0, 9, 0, 0, 5, 0] }, { positions: [0, 5, 0, 0, 1, 0] }).count // 3
 * ```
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
