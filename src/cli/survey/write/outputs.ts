/**
 * Writes a survey's outputs. A LAS header can be settled from summaries. The other writers choose
 * types and ranges of colour by looking at every value, so only a whole file comes out the same.
 */

import { createReadStream } from 'node:fs'
import type { WriteOptions } from '../../../io/cloud.js'
import { standardSize } from '../../../io/formats/las/fields.js'
import { contributes } from '../../../io/operations/run-operation.js'
import { concerning } from '../../job/failure.js'
import type { Chunks, Output } from '../../job/job.js'
import { outputName } from '../../job/names.js'
import { writeOptionsFor } from '../../job/outputs.js'
import { bytesToEncode, COPY_SIZE, wholeFilesAtOnce } from '../memory-budget.js'
import type { SiftedPiece } from '../read/blocks.js'
import { inOrder, limited, type Stages } from '../runners/stages.js'
import type { Survey } from '../survey.js'
import { type LasGiver, prepareLas } from './las.js'
import { type Giver, givenBy } from './output-tasks.js'

interface Planned {
  output: Output
  name: string
  givers: Giver[]
  options: WriteOptions
  /** Set unless it is LAS from LAS. `bytes` is the memory that it takes. */
  whole?: { isSparing: boolean; bytes: number }
}

/** An output that is ready but for its bytes to be handed over. */
interface Prepared {
  warnings: string[]
  chunks(progress: (fraction: number) => void): Chunks
}

/** `survivors` has the pieces of each input. */
export async function writeOutputs(stages: Stages, survey: Survey, survivors: SiftedPiece[][]) {
  const { job, host, resources } = survey
  const outputs = job.outputs.map((output) => plan(output, survey, survivors))
  const largest = outputs.reduce((most, { whole }) => Math.max(most, whole?.bytes ?? 0), 0)
  const prepareOne = (planned: Planned) => prepare(stages, survey, planned)
  const prepared = await inOrder(
    outputs.map(limited(prepareOne, wholeFilesAtOnce(resources, largest))),
  )
  // No task is left, and what the threads hold would count against the budget.
  await stages.runner.close()

  stages.beginStep('writing')
  for (const [i, { output, name }] of outputs.entries()) {
    for (const message of prepared[i].warnings) host.warn(name, message)
    await host.write(
      output,
      prepared[i].chunks((fraction) => stages.show(name, fraction)),
    )
  }
}

function plan(output: Output, { job, files }: Survey, survivors: SiftedPiece[][]): Planned {
  const given = giversOf(output, survivors)
  const givers = given.map(({ file, pieces }): Giver => {
    const { name, content, reading, header } = files[file]
    return { name, content, reading, header, pieces }
  })
  const options = writeOptionsFor(job, output, files[given[0].file].description.format)
  const planned = { output, name: outputName(output.path), givers, options }
  const isFromLas = givers.every(({ header }) => header)
  if (isFromLas && options.format === 'las') return planned
  // Joining extra bytes, or another format's attributes, looks at every value, given or not.
  const isSparing = isFromLas && (givers.length === 1 || !givers.some(hasExtraBytes))
  return { ...planned, whole: { isSparing, bytes: bytesToEncode(givers, isSparing) } }
}

const hasExtraBytes = ({ header }: Giver) =>
  header && header.pointSize > standardSize(header.pointFormat)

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

async function prepare(stages: Stages, survey: Survey, planned: Planned): Promise<Prepared> {
  const { name, givers, options, whole } = planned
  if (!whole)
    return concerning(name, () => prepareLas(stages, survey, givers as LasGiver[], options))

  // One file of another format had to be read whole in any case.
  if (whole.bytes > survey.resources.memory && (givers.length > 1 || givers[0].header)) {
    const cause = 'only LAS from LAS or LAZ is written piece by piece'
    survey.host.warn(name, `may need more than --memory, since ${cause}`)
  }
  const to = stages.scratch.newFile()
  const task = { name, givers, options, isSparing: whole.isSparing, to }
  const [warnings] = await stages.all('encodeWhole', [task])
  return { warnings, chunks: () => copyOf(stages, to) }
}

async function* copyOf(stages: Stages, path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path, { highWaterMark: COPY_SIZE })
  await stages.scratch.remove(path)
}
