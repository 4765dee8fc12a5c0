/**
 * The three passes over a survey: `groupByKey`, `listUnmatched` and `dedupeWithTolerance`. Each one
 * distributes the points of the blocks among parts (shards or tiles), matches within each part, and
 * returns files that list point positions. It removes its other scratch files.
 */

import { type Box, boxesMeet, joinBoxes } from '../../../io/operations/box.js'
import type { Sizes } from '../memory-budget.js'
import { type Block, groupByCount, pointsIn } from '../read/blocks.js'
import { allInOrder, type Stages } from '../runners/stages.js'
import { fileIn, type StageFiles } from '../scratch/segmented-file.js'
import { type KeySpec, widthOf } from './read-keys.js'
import type { Survivors } from './shard-task.js'
import type { ShardSplit } from './split-tasks.js'
import type { Run } from './sweep-tasks.js'

/** What all the passes of one job share. */
export interface Layout {
  sizes: Sizes
  /** The position at which each block ends, and the position at which each operand ends. */
  blockEnds: number[]
  operandEnds: number[]
}

export function layoutOf(operands: Block[][], sizes: Sizes): Layout {
  let end = 0
  return {
    sizes,
    blockEnds: operands.flat().map(({ start, count }) => start + count),
    operandEnds: operands.map((blocks) => (end += pointsIn(blocks))),
  }
}

export interface Sampled extends Block {
  sample: string
  /** The bounding box of its finite keys. */
  box: Box
  nonFinite: number
}

/** With this many samples for each tile, a tile's size is estimated to within about a tenth. */
const SAMPLES_PER_TILE = 128

const spacingOf = ({ part }: Sizes): number => Math.ceil(part / SAMPLES_PER_TILE)

const partTasks = ({ sizes, blockEnds }: Layout, from: StageFiles, parts: number) =>
  Array.from({ length: parts }, (_, part) => ({ from, part, batch: sizes.batch, blockEnds }))

/**
 * Groups points by equal keys, lists those that survive, and counts the groups. `blocks` must be in
 * order.
 */
export async function groupByKey(
  stages: Stages,
  layout: Layout,
  blocks: Block[],
  keySpec: KeySpec,
  survivors: Survivors,
  only?: ShardSplit['only'],
): Promise<StageFiles & { keys: number }> {
  const shards = Math.ceil(pointsIn(blocks) / layout.sizes.part)
  const splits = blocks.map((block) => ({ block, keySpec, shards, only }))
  const [split] = await stages.allToFiles('splitByHash', splits)
  const { operandEnds } = layout
  const rules = { width: widthOf(keySpec), isRanked: keySpec.isRanked, survivors, operandEnds }
  const tasks = partTasks(layout, split, shards).map((task) => ({ ...task, ...rules }))
  const [lists, keys] = await stages.allToFiles('dedupeShard', tasks)
  await stages.scratch.remove(split.folder)
  return { ...lists, keys: keys.reduce((sum, count) => sum + count, 0) }
}

export async function sample(stages: Stages, { sizes }: Layout, blocks: Block[], keySpec: KeySpec) {
  const tasks = blocks.map((block) => ({ block, keySpec, spacing: spacingOf(sizes) }))
  const [{ folder }, found] = await stages.allToFiles('sampleBlock', tasks)
  return blocks.map((block, i): Sampled => ({ ...block, ...found[i], sample: fileIn(folder, i) }))
}

async function cut(stages: Stages, { sizes }: Layout, blocks: Sampled[], tolerance: number) {
  const tiling = stages.scratch.newFile()
  const samples = blocks.map((block) => block.sample)
  const perTile = sizes.part / spacingOf(sizes)
  const boxes = await stages.runner.run('cutSpace', { samples, perTile, tolerance, to: tiling })
  return { tiling, boxes }
}

/** Lists the finite query points that have no target within the tolerance. */
export async function listUnmatched(
  stages: Stages,
  layout: Layout,
  queries: Sampled[],
  allTargets: Sampled[],
  keySpec: KeySpec,
): Promise<StageFiles> {
  const { tolerance } = keySpec.comparison.matching
  const near = joinBoxes(queries.map(({ box }) => box))
  const targets = allTargets.filter(({ box }) => boxesMeet(box, near, tolerance))
  const { tiling, boxes } = await cut(stages, layout, [...queries, ...targets], tolerance)
  const querySplits = queries.map((block) => ({ block, keySpec, tiling }))
  const targetSplits = targets.map((block) => ({ block, keySpec, tiling, halo: tolerance, near }))
  const [[own], [others]] = await allInOrder([
    stages.allToFiles('splitByTile', querySplits),
    stages.allToFiles('splitByTile', targetSplits),
  ])
  const [lists] = await stages.allToFiles(
    'matchTile',
    partTasks(layout, own, boxes.length).map((task) => ({ ...task, targets: others, tolerance })),
  )
  await stages.scratch.remove(own.folder, others.folder)
  return lists
}

/**
 * Lists the finite points that have no earlier kept point within the tolerance. Tiles decide most
 * points in parallel, and a sweep in input order decides the rest.
 */
export async function dedupeWithTolerance(
  stages: Stages,
  layout: Layout,
  blocks: Sampled[],
  keySpec: KeySpec,
) {
  const { tolerance } = keySpec.comparison.matching
  const { tiling, boxes } = await cut(stages, layout, blocks, tolerance)
  const splits = blocks.map((block) => ({ block, keySpec, tiling, halo: tolerance }))
  const [split] = await stages.allToFiles('splitByTile', splits)
  const undecided: StageFiles = { folder: stages.scratch.newFolder(), count: boxes.length }
  const [kept] = await stages.allToFiles(
    'dedupeTile',
    partTasks(layout, split, boxes.length).map((task, tile) => ({
      ...task,
      box: boxes[tile],
      expected: Math.min(layout.sizes.part, pointsIn(blocks)),
      tolerance,
      undecidedTo: fileIn(undecided.folder, tile),
    })),
  )
  await stages.scratch.remove(split.folder)

  const [gathered, runs] = await stages.allToFiles(
    'gatherUndecided',
    blocks.map(({ number, start, count }) => ({
      from: undecided,
      block: { number, start, count },
      batch: layout.sizes.batch,
    })),
  )
  await stages.scratch.remove(undecided.folder)
  const swept = await sweep(stages, layout, runs.flat(), tolerance)
  await stages.scratch.remove(gathered.folder)
  return [kept, swept]
}

/**
 * Runs the sweep. Each step waits only for the earlier steps whose boxes are within the tolerance
 * of its own, so distant steps run in parallel.
 */
async function sweep(stages: Stages, layout: Layout, allRuns: Run[], tolerance: number) {
  const groups = groupByCount(allRuns, layout.sizes.batch)
  const lists: StageFiles = { folder: stages.scratch.newFolder(), count: groups.length }
  const keptFolder = stages.scratch.newFolder()
  const runStep = stages.announce('sweep', groups.length)
  const steps: { box: Box; keptTo: string; done: Promise<unknown> }[] = []
  for (const [step, runs] of groups.entries()) {
    const box = joinBoxes(runs.map((run) => run.box))
    const inReach = steps.filter((other) => boxesMeet(box, other.box, tolerance))
    const task = {
      runs,
      earlier: inReach.map(({ keptTo }) => keptTo),
      tolerance,
      blockEnds: layout.blockEnds,
      to: fileIn(lists.folder, step),
      keptTo: fileIn(keptFolder, step),
    }
    const done = Promise.all(inReach.map((other) => other.done)).then(() => runStep(task))
    steps.push({ box, keptTo: task.keptTo, done })
  }
  await allInOrder(steps.map(({ done }) => done))
  await stages.scratch.remove(keptFolder)
  return lists
}
