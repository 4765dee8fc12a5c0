/** Decides which points each command keeps, by combining the passes of `passes.ts`. */

import { keysTellRepeats } from '../../../io/operations/match/keys.js'
import type { Comparison } from '../../../io/operations/plan/comparison.js'
import type { Operation } from '../../../io/operations/plan/options.js'
import type { Block, MaskedPiece } from '../read/blocks.js'
import type { Stages } from '../runners/stages.js'
import { fileIn, type StageFiles } from '../scratch/segmented-file.js'
import type { PointFilter } from './mask-task.js'
import {
  dedupeWithTolerance,
  groupByKey,
  type Layout,
  listUnmatched,
  type Sampled,
  sample,
} from './passes.js'
import type { KeySpec } from './read-keys.js'

interface MaskedBlock extends Block {
  pieces: MaskedPiece[]
}

const stay = (...lists: StageFiles[]): PointFilter => ({ lists, listed: 'stay' })

/**
 * Returns the blocks that may have kept points, with their masks. `operands` has the blocks of each
 * operand in order of position. For `intersect` and `subtract`, that order puts B before A.
 */
export function decide(
  stages: Stages,
  layout: Layout,
  operation: Operation,
  operands: Block[][],
  comparison: Comparison,
): Promise<MaskedBlock[]> {
  if (operation === 'union') return unite(stages, layout, operands, comparison)
  if (operation === 'intersect' || operation === 'subtract') {
    return compare(stages, layout, operation, operands, comparison)
  }
  return dedupe(stages, layout, operands[0], comparison, operation === 'info')
}

/**
 * The stages that `decide` usually runs, for the progress line. Grouping by key takes two, sampling
 * one, listing the unmatched three, a dedupe with a tolerance four, and building masks one.
 */
export function stagesToDecide(operation: Operation, operands: number, comparison: Comparison) {
  const hasTolerance = comparison.matching.tolerance > 0
  if (operation === 'dedupe' || operation === 'info') return hasTolerance ? 6 : 3
  if (hasTolerance) return operation === 'union' ? 4 * operands : 7
  return operation !== 'intersect' && matchesRepeats(comparison) ? 3 : 5
}

async function dedupe(
  stages: Stages,
  layout: Layout,
  blocks: Block[],
  comparison: Comparison,
  isCount: boolean,
) {
  const keySpec: KeySpec = { comparison, by: 'match', isRanked: comparison.keep.rule !== 'first' }
  const dropsNonFinite = isCount || comparison.dropsNonFinite
  const lists: StageFiles[] = []
  if (comparison.matching.tolerance > 0) {
    const sampled = await sample(stages, layout, blocks, keySpec)
    lists.push(...(await dedupeWithTolerance(stages, layout, sampled, keySpec)))
    if (!dropsNonFinite) lists.push(await nonFinite(stages, layout, sampled, keySpec, 'best'))
  } else {
    const only = dropsNonFinite ? 'finite' : undefined
    lists.push(await groupByKey(stages, layout, blocks, keySpec, 'best', only))
  }
  return buildMasks(stages, blocks, [stay(...lists)])
}

/** Matches the points that are not finite. Whatever the tolerance, they match only equal points. */
function nonFinite(
  stages: Stages,
  layout: Layout,
  blocks: Sampled[],
  keySpec: KeySpec,
  survivors: 'best' | 'firstOperand',
): Promise<StageFiles> {
  const some = blocks.filter((block) => block.nonFinite > 0)
  return groupByKey(stages, layout, some, keySpec, survivors, 'nonFinite')
}

/** Lists the first of each group of exact repeats. */
function distinct(stages: Stages, layout: Layout, blocks: Block[], comparison: Comparison) {
  return groupByKey(stages, layout, blocks, { comparison, by: 'repeat' }, 'best')
}

/** Whether points match only if they are exact repeats. */
function matchesRepeats(comparison: Comparison): boolean {
  const { tolerance, voxel } = comparison.matching
  return tolerance === 0 && voxel === 0 && keysTellRepeats(comparison)
}

async function compare(
  stages: Stages,
  layout: Layout,
  operation: 'intersect' | 'subtract',
  [b, a]: Block[][],
  comparison: Comparison,
) {
  const both = [...b, ...a]
  if (operation === 'subtract' && matchesRepeats(comparison)) {
    const firsts = await distinct(stages, layout, both, comparison)
    return buildMasks(stages, a, [stay(firsts)])
  }

  const firsts = await distinct(stages, layout, a, comparison)
  const keySpec: KeySpec = { comparison, by: 'match' }
  const unmatched: StageFiles[] = []
  if (comparison.matching.tolerance > 0) {
    const sampled = await sample(stages, layout, both, keySpec)
    const [targets, queries] = [sampled.slice(0, b.length), sampled.slice(b.length)]
    unmatched.push(await listUnmatched(stages, layout, queries, targets, keySpec))
    unmatched.push(await nonFinite(stages, layout, sampled, keySpec, 'firstOperand'))
  } else {
    unmatched.push(await groupByKey(stages, layout, both, keySpec, 'firstOperand'))
  }
  const listed = operation === 'subtract' ? 'stay' : 'go'
  return buildMasks(stages, a, [stay(firsts), { lists: unmatched, listed }])
}

async function unite(stages: Stages, layout: Layout, operands: Block[][], comparison: Comparison) {
  const blocks = operands.flat()
  const isExact = matchesRepeats(comparison)
  // An exact repeat in a later operand always goes: either the first copy was kept, or it matched a
  // kept point, which the repeat then matches too.
  const firsts = stay(await distinct(stages, layout, blocks, comparison))
  if (isExact) return buildMasks(stages, blocks, [firsts])

  const keySpec: KeySpec = { comparison, by: 'match' }
  if (comparison.matching.tolerance === 0) {
    const unmatched = await groupByKey(stages, layout, blocks, keySpec, 'firstOperand')
    return buildMasks(stages, blocks, [firsts, stay(unmatched)])
  }

  // An operand is matched against the kept points of the earlier ones, so it must wait for them.
  const sampled = await sample(stages, layout, blocks, keySpec)
  const unmatchedNonFinite = await nonFinite(stages, layout, sampled, keySpec, 'firstOperand')
  const done: (Sampled & MaskedBlock)[] = []
  for (const operand of operands) {
    const own = sampled.slice(done.length, done.length + operand.length)
    const filters = [firsts]
    if (done.length > 0) {
      const unmatched = await listUnmatched(stages, layout, own, done, keySpec)
      filters.push(stay(unmatched, unmatchedNonFinite))
    }
    for (const block of await buildMasks(stages, own, filters)) done.push(block)
  }
  return done
}

async function buildMasks<B extends Block>(stages: Stages, blocks: B[], filters: PointFilter[]) {
  const tasks = blocks.map((block) => ({ block, filters }))
  const [{ folder }, kept] = await stages.allToFiles('buildMask', tasks)
  return blocks.map((block, i): B & MaskedBlock => {
    let row = 0
    const pieces = block.pieces.map((piece, j): MaskedPiece => {
      const origin = row - piece.first
      row += piece.count
      return { ...piece, mask: { path: fileIn(folder, i), origin, picks: 1 }, kept: kept[i][j] }
    })
    return { ...block, pieces }
  })
}
