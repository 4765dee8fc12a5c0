/** Writes a survey's outputs: LAS a run at a time, and any other format a whole file at a time. */

import { createReadStream } from 'node:fs'
import type { WriteOptions } from '../io/cloud.js'
import { convertRecords } from '../io/formats/las/convert.js'
import { reportMerges } from '../io/formats/las/grids.js'
import { allRecords, type Header } from '../io/formats/las/header.js'
import { type Plan, planLas } from '../io/formats/las/plan.js'
import { emptySummary, mergeSummaries } from '../io/formats/las/summary.js'
import { isExtraBytes } from '../io/formats/las/vlr.js'
import type { Warn } from '../io/operations/comparison.js'
import { contributes } from '../io/operations/outcome.js'
import { concerning } from '../job/failure.js'
import type { Output } from '../job/job.js'
import { outputName } from '../job/names.js'
import { writeOptionsFor } from '../job/outputs.js'
import { blocksOf, grouped, type LasPiece, lasRuns, pointsIn } from './blocks.js'
import type { SiftedPiece } from './decide.js'
import { Disk } from './disk.js'
import { fileBytes } from './files.js'
import type { Keying } from './keying.js'
import { byEquality, layoutOf } from './passes.js'
import { bytesToEncode, wholeFilesAtOnce } from './sizes.js'
import { inOrder, limited, type Stages } from './stages.js'
import type { Survey } from './survey.js'
import { type Giver, givenBy } from './tasks/output.js'

type LasGiver = Giver & { header: Header; pieces: LasPiece[] }

/** An output that is ready but for its bytes to be handed over. */
interface Prepared {
  warnings: string[]
  chunks(stages: Stages): Iterable<Uint8Array> | AsyncIterable<Uint8Array>
}

const COPY_SIZE = 1 << 20

/** `survivors` has the pieces of each input. */
export async function writeOutputs(stages: Stages, survey: Survey, survivors: SiftedPiece[][]) {
  const { job, host, files, resources } = survey
  const outputs = job.outputs.map((output) => {
    const numbers = giversOf(output, survivors)
    const givers = numbers.map(({ file, pieces }): Giver => {
      const { stored, reading, header } = files[file]
      return { stored, reading, header, pieces }
    })
    const options = writeOptionsFor(job, output, files[numbers[0].file].description.format)
    const streams = options.format === 'las' && givers.every(({ header }) => header)
    const isSparing = options.format !== 'las' && haveOneLayout(givers)
    const bytes = streams ? 0 : bytesToEncode(givers, isSparing)
    return { output, name: outputName(output.path), givers, options, streams, isSparing, bytes }
  })

  const largest = outputs.reduce((most, { bytes }) => Math.max(most, bytes), 0)
  const prepare = limited(
    async ({ name, givers, options, ...how }: (typeof outputs)[number]) => {
      const share = stages.taking(0.4 / outputs.length, 'preparing to write')
      if (how.streams)
        return concerning(name, () => prepareLas(share, survey, givers as LasGiver[], options))
      if (how.bytes > resources.memory && typeof how.output.holds !== 'number') {
        host.warn(
          name,
          'needs more than --memory: only LAS from LAS or LAZ is written piece by piece',
        )
      }
      const to = stages.scratch.newFile()
      const [warnings] = await share.all('encodeWhole', [
        { name, givers, options, isSparing: how.isSparing, to },
      ])
      return { warnings, chunks: (writing: Stages) => copyOf(writing, to) }
    },
    wholeFilesAtOnce(resources, largest),
  )

  const prepared = await inOrder<Prepared>(outputs.map(prepare))
  for (const [i, { output, name }] of outputs.entries()) {
    for (const message of prepared[i].warnings) host.warn(name, message)
    await host.write(
      output,
      prepared[i].chunks(stages.taking(0.6 / outputs.length, `writing ${name}`)),
    )
  }
}

/** The inputs that have a say in an output, with masks that pick the points that it holds. */
function giversOf({ holds }: Output, survivors: SiftedPiece[][]) {
  if (typeof holds === 'number') return [{ file: holds, pieces: survivors[holds] }]
  const inverted = (piece: SiftedPiece): SiftedPiece => ({
    ...piece,
    mask: { ...piece.mask, picks: 0 },
    kept: piece.count - piece.kept,
  })
  return survivors
    .map((pieces, file) => ({ file, pieces: holds === 'kept' ? pieces : pieces.map(inverted) }))
    .filter((giver) => contributes(giver.file, givenBy(giver), false))
}

/** Where files differ, the types that hold them all depend on every value, given or not. */
function haveOneLayout(givers: Giver[]): boolean {
  const layouts = givers.map(({ header }) => {
    const descriptors = header && allRecords(header).find(isExtraBytes)?.payload
    return header && `${header.pointFormat} ${header.pointSize} ${descriptors}`
  })
  return layouts.every((layout) => layout !== undefined && layout === layouts[0])
}

async function* copyOf(stages: Stages, path: string): AsyncGenerator<Uint8Array> {
  stages.advance(0)
  yield* createReadStream(path, { highWaterMark: COPY_SIZE })
  await stages.scratch.remove(path)
  stages.advance(1)
}

async function prepareLas(
  stages: Stages,
  survey: Survey,
  givers: LasGiver[],
  { scale }: WriteOptions,
) {
  const groups = grouped(
    givers.flatMap(({ pieces }) => pieces),
    survey.sizes.block,
  )
  const summaries = (await stages.all('summarizePieces', groups)).flat()
  const inputs = givers.map(({ header, pieces }) => ({
    header,
    summary: summaries.splice(0, pieces.length).reduce(mergeSummaries, emptySummary(header)),
  }))
  const warnings: string[] = []
  const warn: Warn = (message) => void warnings.push(message)
  const plan = planLas(inputs, { scale, warn })
  if (plan.rounding)
    reportMerges(plan.rounding, await countMerges(stages, survey, givers, plan), warn)
  return { warnings, chunks: (writing: Stages) => lasChunks(writing, givers, plan) }
}

/** How many distinct points the output's grids would put on others. */
async function countMerges(stages: Stages, survey: Survey, givers: LasGiver[], plan: Plan) {
  const { sizes, comparison } = survey
  const [blocks] = blocksOf([givers.flatMap(({ pieces }) => pieces)], sizes.block)
  const countDistinct = async (by: Keying['by']): Promise<number> => {
    const pass = { keying: { comparison, by, isRanked: false }, survivors: 'best' } as const
    const { keys, folder } = await byEquality(
      stages.taking(0),
      layoutOf([blocks], sizes),
      blocks,
      pass,
    )
    await stages.scratch.remove(folder)
    return keys
  }
  return (await countDistinct('position')) - (await countDistinct(plan.header.grids))
}

function* lasChunks(stages: Stages, givers: LasGiver[], plan: Plan): Generator<Uint8Array> {
  const disk = new Disk()
  const points = pointsIn(givers.flatMap(({ pieces }) => pieces.filter(({ kept }) => kept > 0)))
  stages.advance(points === 0 ? 1 : 0)
  yield plan.head
  for (const [input, { header, pieces }] of givers.entries()) {
    for (const piece of pieces.filter(({ kept }) => kept > 0)) {
      for (const { source, rows } of lasRuns(disk, piece as LasPiece)) {
        stages.advance(source.count / points)
        yield convertRecords(plan, input, header, source.records, rows)
      }
    }
  }
  const lender = fileBytes(disk, givers[plan.lender].stored)
  for (const part of plan.tail) {
    if (!('start' in part)) yield part
    else {
      for (let at = part.start; at < part.end; at += COPY_SIZE) {
        yield lender.read(at, Math.min(at + COPY_SIZE, part.end))
      }
    }
  }
}
