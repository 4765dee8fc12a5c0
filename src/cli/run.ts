import { Command, CommanderError, Option } from 'commander'
import { version } from '../../package.json'
import type { Source } from '../io/source.js'
import { BAD_DATA, BAD_USAGE, causeOf, concerning, Failure } from './failure.js'
import { commonFlags, type Flags, matchingFlags, outputFlags } from './flags.js'
import { readInput } from './input.js'
import {
  combineFiles,
  dedupeFile,
  describeFile,
  type Matching,
  type Outcome,
  type setOperations,
} from './operations.js'
import { checkOutput, writeOutput } from './output.js'
import { type Streams, Terminal } from './terminal.js'

type Operation = (sources: Source[], flags: Flags, warn: (message: string) => void) => Outcome

const SET_OPERATIONS: Record<keyof typeof setOperations, string> = {
  intersect: 'keep the points of a that match one of b',
  subtract: 'keep the points of a that match none of b',
  union: 'keep the points of a, then those of b that match none of a',
}

const EXAMPLES = `
Reads PLY, STL, OBJ, PCD, LAS, LAZ and text tables (XYZ, PTS, CSV, TSV, TXT).

Examples:
  pointset dedupe scan.ply -o clean.ply
  pointset dedupe survey.laz --voxel 0.05 -o thin.las
  pointset subtract after.las before.las --tolerance 0.02 -o new.las`

const matchingOf = ({ tolerance, voxel }: Flags): Matching => ({ tolerance, voxel })

/** Runs the command line and gives its exit code. It never throws. */
export async function run(argv: string[], streams: Streams): Promise<number> {
  const terminal = new Terminal(streams.stderr)
  try {
    await buildProgram(streams, terminal).parseAsync(argv, { from: 'user' })
    return 0
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE
    terminal.say(causeOf(error))
    return error instanceof Failure ? error.exitCode : BAD_DATA
  }
}

function buildProgram({ stdout, stderr }: Streams, terminal: Terminal): Command {
  const program = new Command('pointset')
    .description('Dedupe, weld and compare point clouds and meshes, exactly.')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: (text) => terminal.say(text.replace(/^error: /, '').trim()),
    })

  const add = (usage: string, summary: string, options: Option[], operation: Operation): void => {
    const command = program.command(usage).description(summary)
    for (const option of [...options, ...commonFlags()]) command.addOption(option)
    command.action(async () => {
      const flags = command.opts<Flags>()
      const { report, text } = await perform(operation, command.args, flags, terminal)
      terminal.clear()
      stdout.write(`${flags.json ? JSON.stringify(report) : text}\n`)
    })
  }

  const dropFlag = new Option('--drop-nonfinite', 'also remove points with a NaN or an infinity')
  add(
    'dedupe <input>',
    'remove repeated points; a mesh is welded',
    [...matchingFlags(), dropFlag, ...outputFlags()],
    ([source], flags, warn) => dedupeFile(source, matchingOf(flags), !!flags.dropNonfinite, warn),
  )
  for (const name of Object.keys(SET_OPERATIONS) as (keyof typeof SET_OPERATIONS)[]) {
    add(
      `${name} <a> <b>`,
      SET_OPERATIONS[name],
      [...matchingFlags(), ...outputFlags()],
      (sources, flags, warn) => combineFiles(name, sources, matchingOf(flags), warn),
    )
  }
  add('info <input>', 'count points, faces and edges', [], ([source]) => describeFile(source))
  return program
}

async function perform(operation: Operation, paths: string[], flags: Flags, terminal: Terminal) {
  const { format, columns, delimiter, decimal, output } = flags
  await checkOutput(flags, paths[0])
  const sources: Source[] = []
  for (const path of paths) {
    sources.push(await readInput(path, { format, columns, delimiter, decimal }, terminal))
  }

  const inputs = paths.join(' and ')
  terminal.progress('matching points')
  const outcome = await concerning(inputs, () =>
    operation(sources, flags, (message) => terminal.warn(inputs, message)),
  )
  if (output !== undefined && outcome.draft) {
    await writeOutput(output, outcome.draft, flags, terminal)
  }
  return outcome
}
