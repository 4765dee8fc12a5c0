/**
 * Writes LAS from LAS or LAZ. Tasks gather the counts and bounds for the header, and then the
 * driver streams the records from the inputs.
 */

import type { Warn } from '../../../io/errors.js'
import { reportMerges } from '../../../io/formats/las/choose-grids.js'
import { convertRecords } from '../../../io/formats/las/convert.js'
import type { Header } from '../../../io/formats/las/header.js'
import { type Plan, planLas } from '../../../io/formats/las/plan.js'
import { emptySummary, mergeSummaries } from '../../../io/formats/las/summary.js'
import { groupByKey, layoutOf } from '../decide/passes.js'
import type { KeySpec } from '../decide/read-keys.js'
import { COPY_SIZE } from '../memory-budget.js'
import {
  blocksOf,
  groupByCount,
  type LasPiece,
  lasRuns,
  type Piece,
  pointsIn,
} from '../read/blocks.js'
import { fileBytes } from '../read/stored-file.js'
import type { Stages } from '../runners/stages.js'
import { Disk } from '../scratch/disk.js'
import type { Survey } from '../survey.js'
import type { Contributor, PlannedOutput, PreparedOutput } from './planned-output.js'

type LasContributor = Contributor & { header: Header; pieces: LasPiece[] }

export async function prepareLas(
  stages: Stages,
  survey: Survey,
  output: PlannedOutput,
): Promise<PreparedOutput> {
  const contributors = output.contributors as LasContributor[]
  const allPieces = contributors.flatMap(({ pieces }): LasPiece[] => pieces)
  const groups = groupByCount(allPieces, survey.sizes.block)
  const summaries = (await stages.all('summarizePieces', groups)).flat()
  const inputs = contributors.map(({ header, pieces }) => ({
    header,
    summary: summaries.splice(0, pieces.length).reduce(mergeSummaries, emptySummary(header)),
  }))
  const warnings: string[] = []
  const warn: Warn = (message) => void warnings.push(message)
  const plan = planLas(inputs, { scale: output.options.scale, warn })
  if (plan.rounding) {
    reportMerges(
      plan.rounding,
      await countMerges(stages, survey, allPieces, plan.header.grids),
      warn,
    )
  }
  return { warnings, chunks: (progress) => lasChunks(contributors, plan, progress) }
}

/** How many distinct points land on others when they are rounded to LAS grids, or to float32. */
export async function countMerges(
  stages: Stages,
  survey: Survey,
  pieces: Piece[],
  rounded: KeySpec['by'],
) {
  const { sizes, comparison } = survey
  const [blocks] = blocksOf([pieces], sizes.block)
  const layout = layoutOf([blocks], sizes)
  const countDistinct = async (by: KeySpec['by']): Promise<number> => {
    const { keys, folder } = await groupByKey(stages, layout, blocks, { comparison, by }, 'best')
    await stages.scratch.remove(folder)
    return keys
  }
  return (await countDistinct('position')) - (await countDistinct(rounded))
}

function* lasChunks(
  contributors: LasContributor[],
  plan: Plan,
  progress: (fraction: number) => void,
): Generator<Uint8Array> {
  const disk = new Disk()
  const points = pointsIn(
    contributors.flatMap(({ pieces }) => pieces.filter(({ kept }) => kept > 0)),
  )
  let done = 0
  yield plan.head
  for (const [input, { header, pieces }] of contributors.entries()) {
    for (const piece of pieces.filter(({ kept }) => kept > 0)) {
      for (const { source, rows } of lasRuns(disk, piece as LasPiece)) {
        done += source.count
        progress(done / points)
        yield convertRecords(plan, input, header, source.records, rows)
      }
    }
  }
  const baseFile = fileBytes(disk, contributors[plan.baseInput].content)
  for (const part of plan.tail) {
    if (!('start' in part)) yield part
    else {
      for (let at = part.start; at < part.end; at += COPY_SIZE) {
        yield baseFile.read(at, Math.min(at + COPY_SIZE, part.end))
      }
    }
  }
}
