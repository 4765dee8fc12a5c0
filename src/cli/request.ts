/** Turns a command line into a `Job`, and rejects bad usage before any work starts. */

import { checkRules, type Operation, type Rules } from '../io/operations/plan/options.js'
import type { Flags } from './flags.js'
import { BAD_USAGE, checkFlags, Failure } from './job/failure.js'
import { type Listing, listInputs } from './job/inputs.js'
import { type Host, type Job, STANDARD_STREAM } from './job/job.js'
import { inputName } from './job/names.js'
import { checkOutputs, listOutputs } from './job/outputs.js'

export interface Request {
  job: Job
  /**
   * Whether the report lists each file. It does for a folder, or for more inputs than are required.
   */
  listsFiles: boolean
}

export async function requestOf(
  command: Operation,
  paths: string[],
  flags: Flags,
  warn: Host['warn'],
): Promise<Request> {
  const { tolerance, voxel, by, keep, dropNonfinite: dropNonFinite, dropRepeatedFaces } = flags
  const rules: Rules = { tolerance, voxel, by, keep, dropNonFinite, dropRepeatedFaces }
  checkFlags(undefined, () => checkRules(rules))
  if ((command === 'intersect' || command === 'subtract') && paths.length > 2) {
    const cause = `too many arguments: ${command} takes two inputs, and got ${paths.length}`
    throw new Failure(`${cause}; to use several files as one, put them in a folder`, BAD_USAGE)
  }
  if (paths.filter((path) => path === STANDARD_STREAM).length > 1) {
    throw new Failure('standard input can be read only once', BAD_USAGE)
  }

  const listings: Listing[] = []
  for (const path of paths) listings.push(await listInputs(path, warn))
  const isOneCloud = command === 'dedupe' || command === 'info'
  const lists = listings.map(({ inputs }) => inputs)
  const operands = isOneCloud ? [lists.flat()] : lists

  const { format, columns, names, delimiter, decimal, encoding, scale, precision, colors } = flags
  const job: Job = {
    command,
    operands,
    subject: subjectOf(paths.map(inputName)),
    rules,
    reading: { format, columns, names, delimiter, decimal },
    writing: { encoding, scale, precision, colors },
    outputs: listOutputs(flags, operands[0]),
  }
  if (
    job.outputs.length === 0 &&
    (flags.outputFormat || Object.values(job.writing).some(Boolean))
  ) {
    const flagNames = '--encoding, --scale, --precision, --colors and --output-format'
    throw new Failure(`${flagNames} need --output or --out-dir`, BAD_USAGE)
  }
  await checkOutputs(job, flags)
  const hasFolder = listings.some(({ isFolder }) => isFolder)
  return { job, listsFiles: hasFolder || paths.length > (isOneCloud ? 1 : 2) }
}

function subjectOf(names: string[]): string {
  return names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(' and ')
}
