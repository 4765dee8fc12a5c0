import { InvalidArgumentError, Option } from 'commander'
import { formats, type ReadOptions } from '../io/cloud.js'
import type { Rules } from '../io/operations/plan/options.js'
import { checkReadOptions } from '../io/read.js'
import type { Reading, Writing } from './job/job.js'
import type { Destinations } from './job/outputs.js'
import type { RunFlags } from './run-options.js'

export interface Flags
  extends Omit<Rules, 'dropNonFinite'>,
    Destinations,
    Reading,
    Writing,
    RunFlags {
  json?: boolean
  dropNonfinite?: boolean
}

function numberParser(expected: string, accepts: (value: number) => boolean) {
  return (text: string): number => {
    const value = /^[-+]?[\d.]+(e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN
    if (Number.isFinite(value) && accepts(value)) return value
    throw new InvalidArgumentError(`Expected ${expected}.`)
  }
}

const positive = numberParser('a finite number above 0', (value) => value > 0)
const notNegative = numberParser('a finite number, 0 or more', (value) => value >= 0)

/** Makes a parser for a flag whose value the library validates, as one of its read options. */
function readParser<K extends keyof ReadOptions>(name: K, parse: (text: string) => ReadOptions[K]) {
  return (text: string): ReadOptions[K] => {
    try {
      return checkReadOptions({ [name]: parse(text) })[name]
    } catch (error) {
      throw new InvalidArgumentError(`${(error as Error).message.replace(/^\S+ e/, 'E')}.`)
    }
  }
}

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
  ['comma', ','],
  ['semicolon', ';'],
])

const splitAtCommas = (text: string): string[] => text.split(',').map((name) => name.trim())

export const matchingFlags = (): Option[] => [
  new Option('--tolerance <distance>', 'points match within this distance')
    .argParser(notNegative)
    .conflicts('voxel'),
  new Option('--voxel <size>', 'points match in the same cube of this size').argParser(positive),
  new Option('--by <names>', 'what must match, such as x,y or x,y,z,gps_time').argParser(
    splitAtCommas,
  ),
]

export const dedupeFlags = (): Option[] => [
  new Option('--keep <rule>', 'which point survives: first, last, central, min:NAME or max:NAME'),
  new Option('--removed <file>', 'also write the points that did not survive'),
  new Option('--drop-nonfinite', 'also remove points with a NaN or an infinity'),
  new Option('--drop-repeated-faces', 'remove faces with the vertices of an earlier one'),
]

export const outDirFlag = (): Option =>
  new Option('--out-dir <folder>', "write each input's survivors under its own name").conflicts(
    'output',
  )

export const outputFlags = (): Option[] => [
  new Option(
    '-o, --output <file>',
    'write the result; the extension picks the format; - is stdout',
  ),
  new Option('--output-format <format>', "the output's format, whatever its name").choices(
    formats.filter((format) => format !== 'laz'),
  ),
  new Option('--force', 'replace output files that exist'),
  new Option('--encoding <kind>', 'for PLY, STL and PCD output').choices([
    'ascii',
    'binary',
    'compressed',
  ]),
  new Option('--scale <step>', 'for LAS output: allow rounding to this step').argParser(positive),
  new Option('--precision <kind>', 'of coordinates in PLY and PCD; single allows rounding').choices(
    ['single', 'double'],
  ),
  new Option(
    '--colors <mode>',
    'for PLY, PCD and PTS output: as-read never turns them into bytes',
  ).choices(['auto', 'as-read']),
]

export const commonFlags = (): Option[] => [
  new Option('--format <format>', "the input's format, whatever its name").choices(formats),
  new Option('--columns <x,y,z>', "a table's coordinates: names, or numbers from 1").argParser(
    readParser('columns', (text) =>
      splitAtCommas(text).map((column) => (/^\d+$/.test(column) ? Number(column) : column)),
    ),
  ),
  new Option('--names <a,b,c>', "a name for each of a table's columns").argParser(
    readParser('names', splitAtCommas),
  ),
  new Option('--delimiter <sign>', 'between the cells of a table: a sign, tab or space').argParser(
    readParser('delimiter', (text) => DELIMITER_NAMES.get(text) ?? text),
  ),
  new Option('--decimal <mark>', "a table's decimal mark").choices(['.', ',']),
  new Option('--json', 'report as one JSON object'),
]
