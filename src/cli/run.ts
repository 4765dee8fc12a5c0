import { Command, CommanderError, type Option } from 'commander'
import { version } from '../../package.json'
import type { Operation } from '../io/operations/plan/options.js'
import {
  commonFlags,
  dedupeFlags,
  type Flags,
  matchingFlags,
  outDirFlag,
  outputFlags,
} from './flags.js'
import { BAD_DATA, BAD_USAGE, causeOf, Failure, withFileName } from './job/failure.js'
import { checkUnchanged, outputOver } from './job/inputs.js'
import { type Chunks, type Job, STANDARD_STREAM, type WritingHost } from './job/job.js'
import { outputName } from './job/names.js'
import { copyChunks, Staging } from './job/staging.js'
import { reportOf } from './report.js'
import { requestOf } from './request.js'
import { runFlags, runOptionsOf } from './run-options.js'
import { type RunOptions, runJob } from './survey/run-job.js'
import { type Stream, Terminal } from './terminal.js'
import { addWorkerCommand } from './worker.js'

const EXAMPLES = `
Reads PLY, STL, OBJ, PCD, LAS, LAZ and text tables (XYZ, PTS, CSV, TSV, TXT), also gzipped.
An input may be a folder, or - for standard input.

Examples:
  pointset dedupe scan.ply -o clean.ply
  pointset dedupe survey.laz --voxel 0.05 --keep max:intensity -o thin.las
  pointset dedupe tiles --out-dir clean
  pointset subtract after.las before.las --tolerance 0.02 -o new.las`

/** What the command uses of its process. */
export interface Environment extends Pick<RunOptions, 'peakMemory'> {
  stdin?: AsyncIterable<Uint8Array>
  stdout: Stream
  stderr: Stream
}

/** Runs a command line and returns its exit code. It never throws. */
export async function run(argv: string[], environment: Environment): Promise<number> {
  const terminal = new Terminal(environment.stderr)
  try {
    await buildProgram(environment, terminal).parseAsync(argv, { from: 'user' })
    return 0
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE
    terminal.finish()
    terminal.say(causeOf(error))
    return error instanceof Failure ? error.exitCode : BAD_DATA
  }
}

function buildProgram(environment: Environment, terminal: Terminal): Command {
  const program = new Command('pointset')
    .description('Dedupe, weld and compare point clouds and meshes, exactly.')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => environment.stdout.write(text),
      writeErr: (text) => environment.stderr.write(text),
      outputError: (text) => terminal.say(text.replace(/^error: /, '').trim()),
    })

  const add = (name: Operation, operands: string, summary: string, options: Option[]): void => {
    const command = program.command(`${name} ${operands}`).description(summary)
    // `requestOf` refuses them, with advice.
    command.allowExcessArguments()
    for (const option of [...options, ...commonFlags(), ...runFlags()]) command.addOption(option)
    command.action(() => perform(name, command.args, command.opts<Flags>(), environment, terminal))
  }
  const comparing = () => [...matchingFlags(), outDirFlag(), ...outputFlags()]
  add('dedupe', '<input...>', 'remove repeated points; a mesh is welded', [
    ...dedupeFlags(),
    ...comparing(),
  ])
  const keeping = (matches: string): string =>
    `keep the points of a that match ${matches} of b, and drop exact repeats`
  add('intersect', '<a> <b>', keeping('one'), comparing())
  add('subtract', '<a> <b>', keeping('none'), comparing())
  add('union', '<a> <b> [more...]', 'keep the points of a, then those of b that match none of a', [
    ...matchingFlags(),
    ...outputFlags(),
  ])
  add('info', '<input...>', 'count points, faces and edges, and show how a file is read', [])
  addWorkerCommand(program, terminal)
  return program
}

async function perform(
  command: Operation,
  paths: string[],
  flags: Flags,
  environment: Environment,
  terminal: Terminal,
): Promise<void> {
  const options = { ...runOptionsOf(flags, terminal), peakMemory: environment.peakMemory }
  const warn = (subject: string, message: string): void => terminal.warn(subject, message)
  const { job, listsFiles } = await requestOf(command, paths, flags, warn)
  const inputs = job.operands.flat()
  terminal.expectBytes(inputs.reduce((sum, { size = 0 }) => sum + size, 0))
  const staging = new Staging(flags, () => terminal.finish())
  const host: WritingHost = {
    // Reading `process.stdin` opens the stream, so it is only touched if an input is `-`.
    stdin: paths.includes(STANDARD_STREAM) ? environment.stdin : undefined,
    warn,
    note: (subject, message) => terminal.note(subject, message),
    progress: (activity, fraction) => terminal.progress(activity, fraction),
    onFile: (index, count, action) => terminal.onFile(index, count, action),
    write: (output, chunks) =>
      terminal.onFile(job.outputs.indexOf(output), job.outputs.length, () =>
        output.path === STANDARD_STREAM
          ? withFileName(outputName(output.path), () =>
              writeToStream(chunks, environment.stdout, job),
            )
          : staging.write(output.path, chunks),
      ),
  }
  try {
    const tally = await runJob(job, host, options)
    // An output may replace an input, whose newer content would then be lost.
    if (flags.force) checkUnchanged(inputs)
    staging.commit()
    terminal.finish()
    const { json, text } = reportOf(job, tally, listsFiles)
    const usesStdout = job.outputs.some(({ path }) => path === STANDARD_STREAM)
    environment[usesStdout ? 'stderr' : 'stdout'].write(
      `${flags.json ? JSON.stringify(json) : text}\n`,
    )
  } finally {
    staging.close()
  }
}

/** Writes each chunk once the last is flushed. */
async function writeToStream(chunks: Chunks, stream: Stream, job: Job): Promise<void> {
  for await (const chunk of copyChunks(chunks)) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => {
      stream.write(chunk, done)
    })
    if (error?.code === 'EPIPE') return checkInputsRemain(job)
    if (error) throw error
  }
}

/**
 * A reader may close the pipe early, as `head` does. That is harmless only if the points that it
 * did not take are still in the inputs afterwards.
 */
function checkInputsRemain(job: Job): void {
  const replaced = outputOver(job.operands.flat(), job)
  if (!replaced) return
  throw new Error(`closed before all the points were written, so ${replaced.path} was not replaced`)
}
