/** Writes a survey's outputs: tasks prepare them all, and then the driver writes each in turn. */

import { contributes } from '../../../io/operations/run-operation.js'
import { withFileName } from '../../job/failure.js'
import type { Output } from '../../job/job.js'
import { outputName } from '../../job/names.js'
import { writeOptionsFor } from '../../job/outputs.js'
import { keptIn, type MaskedPiece } from '../read/blocks.js'
import { allInOrder, limitConcurrency, type Stages } from '../runners/stages.js'
import type { Survey } from '../survey.js'
import { prepareEncoded } from './encoded.js'
import { prepareLas } from './las.js'
import type { PlannedOutput } from './planned-output.js'

/** `survivors` has the pieces of each input. */
export async function writeOutputs(stages: Stages, survey: Survey, survivors: MaskedPiece[][]) {
  const { job, host, resources } = survey
  const outputs = job.outputs.map((output) => plan(output, survey, survivors))
  const prepare = (output: PlannedOutput) => {
    const isLas = output.options.format === 'las' && output.contributors.every((c) => c.header)
    return withFileName(output.name, () =>
      (isLas ? prepareLas : prepareEncoded)(stages, survey, output),
    )
  }
  const prepared = await allInOrder(outputs.map(limitConcurrency(prepare, resources.filesAtOnce)))
  // No task is left, and what the threads hold would count against the budget.
  await stages.runner.close()

  stages.beginStep('writing')
  for (const [i, { name }] of outputs.entries()) {
    for (const message of prepared[i].warnings) host.warn(name, message)
    await host.write(
      job.outputs[i],
      prepared[i].chunks((fraction) => stages.show(name, fraction)),
    )
  }
}

function plan(output: Output, { job, files }: Survey, survivors: MaskedPiece[][]): PlannedOutput {
  const contributors = piecesOf(output, survivors).map(({ file, pieces }) => {
    const { name, content, reading, header } = files[file]
    return { file, name, content, reading, header, pieces }
  })
  const options = writeOptionsFor(job, output, files[contributors[0].file].description.format)
  return { name: outputName(output.path), contributors, options }
}

/** The inputs that have a part in an output, with masks that pick the points that it holds. */
function piecesOf({ holds }: Output, survivors: MaskedPiece[][]) {
  if (typeof holds === 'number') return [{ file: holds, pieces: survivors[holds] }]
  const inverted = (piece: MaskedPiece): MaskedPiece => ({
    ...piece,
    mask: { ...piece.mask, picks: 0 },
    kept: piece.count - piece.kept,
  })
  return survivors
    .map((pieces, file) => ({ file, pieces: holds === 'kept' ? pieces : pieces.map(inverted) }))
    .filter(({ file, pieces }) => contributes(file, keptIn(pieces), false))
}
