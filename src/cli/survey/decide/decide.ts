/** Which points survive: each command, as passes over the survey. */

import { keysTellRepeats } from '../../../io/operations/match/keys.js'
import type { Comparison } from '../../../io/operations/plan/comparison.js'
import type { Operation } from '../../../io/operations/plan/options.js'
import type { Block, SiftedPiece } from '../read/blocks.js'
import type { Stages } from '../runners/stages.js'
import { type Files, fileIn } from '../scratch/segmented-file.js'
import type { Verdict } from './mask-task.js'
import { byEquality, farFrom, type Layout, type Sampled, sample, thin } from './passes.js'
import type { Keying } from './read-keys.js'

interface Sifted extends Block {
  pieces: SiftedPiece[]
}

const stay = (...lists: Files[]): Verdict => ({ lists, listed: 'stay' })

/**
 * `operands` has the blocks of each operand in order of position, which for `intersect` and
 * `subtract` puts B before A. Gives the blocks that may have survivors.
 */
export function decide(
  stages: Stages,
  layout: Layout,
  operation: Operation,
  operands: Block[][],
  comparison: Comparison,
): Promise<Sifted[]> {
  if (operation === 'union') return unite(stages, layout, operands, comparison)
  if (operation === 'intersect' || operation === 'subtract') {
    return compare(stages, layout, operation, operands, comparison)
  }
  return dedupe(stages, layout, operands[0], comparison, operation === 'info')
}

const keyed = (comparison: Comparison, by: Keying['by'], isRanked = false): Keying => ({
  comparison,
  by,
  isRanked,
})

async function dedupe(
  stages: Stages,
  layout: Layout,
  blocks: Block[],
  comparison: Comparison,
  isCount: boolean,
) {
  const keying = keyed(comparison, 'match', comparison.keep.rule !== 'first')
  const dropsNonFinite = isCount || comparison.dropsNonFinite
  const lists: Files[] = []
  if (comparison.matching.tolerance > 0) {
    const sampled = await sample(stages, layout, blocks, keying)
    lists.push(...(await thin(stages, layout, sampled, keying)))
    if (!dropsNonFinite) lists.push(await nonFinite(stages, layout, sampled, keying, 'best'))
  } else {
    const pass = { keying, survivors: 'best', only: dropsNonFinite ? 'finite' : undefined } as const
    lists.push(await byEquality(stages, layout, blocks, pass))
  }
  return sift(stages, blocks, [stay(...lists)])
}

/** Under any tolerance, a point that is not finite matches only an equal one. */
function nonFinite(
  stages: Stages,
  layout: Layout,
  blocks: Sampled[],
  keying: Keying,
  survivors: 'best' | 'firstOperand',
): Promise<Files> {
  const some = blocks.filter((block) => block.nonFinite > 0)
  return byEquality(stages, layout, some, { keying, survivors, only: 'nonFinite' })
}

function distinct(stages: Stages, layout: Layout, blocks: Block[], comparison: Comparison) {
  const keying = keyed(comparison, 'repeat')
  return byEquality(stages, layout, blocks, { keying, survivors: 'best' })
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
    return sift(stages, a, [stay(firsts)])
  }

  const firsts = await distinct(stages, layout, a, comparison)
  const keying = keyed(comparison, 'match')
  const unmatched: Files[] = []
  if (comparison.matching.tolerance > 0) {
    const sampled = await sample(stages, layout, both, keying)
    const [targets, queries] = [sampled.slice(0, b.length), sampled.slice(b.length)]
    unmatched.push(await farFrom(stages, layout, queries, targets, keying))
    unmatched.push(await nonFinite(stages, layout, sampled, keying, 'firstOperand'))
  } else {
    const pass = { keying, survivors: 'firstOperand' } as const
    unmatched.push(await byEquality(stages, layout, both, pass))
  }
  const listed = operation === 'subtract' ? 'stay' : 'go'
  return sift(stages, a, [stay(firsts), { lists: unmatched, listed }])
}

async function unite(stages: Stages, layout: Layout, operands: Block[][], comparison: Comparison) {
  const blocks = operands.flat()
  const isExact = matchesRepeats(comparison)
  // Whatever became of a point, its repeat in a later operand matches a survivor.
  const firsts = stay(await distinct(stages, layout, blocks, comparison))
  if (isExact) return sift(stages, blocks, [firsts])

  const keying = keyed(comparison, 'match')
  if (comparison.matching.tolerance === 0) {
    const pass = { keying, survivors: 'firstOperand' } as const
    const unmatched = await byEquality(stages, layout, blocks, pass)
    return sift(stages, blocks, [firsts, stay(unmatched)])
  }

  // Only survivors are matched against, so each operand waits for those before it.
  const sampled = await sample(stages, layout, blocks, keying)
  const unmatchedNonFinite = await nonFinite(stages, layout, sampled, keying, 'firstOperand')
  const done: (Sampled & Sifted)[] = []
  for (const operand of operands) {
    const own = sampled.slice(done.length, done.length + operand.length)
    const verdicts = [firsts]
    if (done.length > 0) {
      const unmatched = await farFrom(stages, layout, own, done, keying)
      verdicts.push(stay(unmatched, unmatchedNonFinite))
    }
    for (const block of await sift(stages, own, verdicts)) done.push(block)
  }
  return done
}

async function sift<B extends Block>(stages: Stages, blocks: B[], verdicts: Verdict[]) {
  const folder = stages.scratch.newFolder()
  const tasks = blocks.map((block) => ({ block, verdicts, to: fileIn(folder, block.number) }))
  const kept = await stages.all('sift', tasks)
  return blocks.map((block, i): B & Sifted => {
    let row = 0
    const pieces = block.pieces.map((piece, j): SiftedPiece => {
      const origin = row - piece.first
      row += piece.count
      return { ...piece, mask: { path: tasks[i].to, origin, picks: 1 }, kept: kept[i][j] }
    })
    return { ...block, pieces }
  })
}
