/** Runs a job with all of its inputs in memory. */

import type { Draft } from '../../io/draft.js'
import type { Warn } from '../../io/errors.js'
import { faceCount, joinFaces, totalFaces } from '../../io/faces.js'
import { boxAround, joinBoxes } from '../../io/operations/box.js'
import { countNonFinite, describe } from '../../io/operations/describe.js'
import { dedupeSurvivors, finiteRows } from '../../io/operations/match/survivors.js'
import { countEdges } from '../../io/operations/mesh-edges.js'
import type { Comparison } from '../../io/operations/plan/comparison.js'
import type { Profile } from '../../io/operations/plan/file-profile.js'
import {
  fileDraft,
  keptDraft,
  type Outcome,
  operate,
  removedDraft,
} from '../../io/operations/run-operation.js'
import { firstRowsOf, rowsBetween } from '../../io/row-lists.js'
import type { Source } from '../../io/source.js'
import { encode } from '../../io/write.js'
import { withFileName } from './failure.js'
import type { Job, JobCounts, Output, WritingHost } from './job.js'
import { inputName, outputName } from './names.js'
import { writeOptionsFor } from './outputs.js'
import { planJob, profileInput } from './plan.js'

/** `read` loads the input with this number, counted through all the operands. */
export async function runInMemory(
  job: Job,
  host: WritingHost,
  read: (file: number) => Promise<Source>,
): Promise<JobCounts> {
  const operands: Source[][] = job.operands.map(() => [])
  const profiles: Profile[][] = job.operands.map(() => [])
  const fileCount = job.operands.flat().length
  let file = 0
  for (const [operand, inputs] of job.operands.entries()) {
    for (const { path } of inputs) {
      const source = await host.onFile(file, fileCount, () => read(file))
      operands[operand].push(source)
      profiles[operand].push(profileInput(inputName(path), source, job.rules))
      file++
    }
  }
  const comparison = planJob(job, profiles, host)

  host.progress('matching points')
  const { command, subject } = job
  if (command === 'info') return withFileName(subject, () => inspect(operands[0], comparison))
  const warn: Warn = (message) => host.warn(subject, message)
  const outcome = await withFileName(subject, () => operate(command, operands, comparison, warn))
  for (const output of job.outputs) await host.write(output, chunksOf(outcome, output, job, host))

  const { sources, rows, faces } = outcome
  return {
    files: countFiles(operands.flat(), rows),
    nonFinite: command === 'dedupe' ? totalNonFinite(sources) : undefined,
    faces: faces && { read: totalFaces(sources), kept: faceCount(faces) },
  }
}

function* chunksOf(outcome: Outcome, output: Output, job: Job, host: WritingHost) {
  const name = outputName(output.path)
  host.progress(`writing ${name}`)
  const onWarning: Warn = (message) => host.warn(name, message)
  const draft = draftFor(output, outcome, onWarning)
  const options = writeOptionsFor(job, output, draft.sources[0].format)
  for (const { bytes, fraction } of encode(draft, { ...options, onWarning })) {
    host.progress(`writing ${name}`, fraction)
    yield bytes
  }
}

function draftFor({ holds }: Output, outcome: Outcome, warn: Warn): Draft {
  if (holds === 'kept') return keptDraft(outcome, warn)
  return holds === 'removed' ? removedDraft(outcome, warn) : fileDraft(outcome, holds, warn)
}

function inspect(sources: Source[], comparison: Comparison): JobCounts {
  const { rows, places } = dedupeSurvivors(sources, comparison)
  const faces = joinFaces(sources)
  return {
    files: countFiles(sources, finiteRows(sources, rows)),
    nonFinite: totalNonFinite(sources),
    faces: faces && { read: faceCount(faces), kept: faceCount(faces) },
    info: {
      files: sources.map(describe),
      bounds: joinBoxes(sources.map(({ positions }) => boxAround(positions))),
      edges: faces && countEdges(faces, new Uint32Array(places().buffer)),
    },
  }
}

function countFiles(sources: Source[], kept: Uint32Array): JobCounts['files'] {
  const firstRows = firstRowsOf(sources)
  return sources.map(({ count }, file) => ({
    read: count,
    kept: rowsBetween(kept, firstRows[file], firstRows[file + 1]).length,
  }))
}

const totalNonFinite = (sources: Source[]): number =>
  sources.reduce((sum, { positions }) => sum + countNonFinite(positions), 0)
