/** Builds the command line that does what the page does. */

import type { Job } from './protocol.js'

const SUFFIXES = { dedupe: 'deduped', intersect: 'shared', subtract: 'only', union: 'merged' }
/** The flags that are spelled differently from the library's options. */
const FLAGS: Record<string, string> = {
  dropNonFinite: 'drop-nonfinite',
  dropRepeatedFaces: 'drop-repeated-faces',
}
const DELIMITER_NAMES = new Map([
  ['\t', 'tab'],
  [' ', 'space'],
])

export function outputName({ inputs, operation, writing }: Job): string {
  const stem = inputs[0].file.name.replace(/(\.[^.]*)?(\.gz)?$/i, '')
  return `${stem}-${SUFFIXES[operation]}.${writing.format}`
}

/** Returns the command's words, quoted for a POSIX shell in the folder that holds the files. */
export function commandLine(job: Job): string[] {
  const { format, ...writing } = job.writing
  const names = job.inputs.map(({ file }) => file.name)
  // A browser does not reveal folders, but two files with one name must be in different ones.
  const paths = names[0] === names[1] ? [`A/${names[0]}`, `B/${names[1]}`] : names
  const words = [
    job.operation,
    ...paths.map(asPath),
    ...flagsOf(job.reading),
    ...flagsOf(job.matching),
    ...(format ? ['-o', asPath(outputName(job)), ...flagsOf(writing)] : []),
  ]
  // There is no `npx` in front: without an install, it would fetch another author's `pointset`.
  return ['pointset', ...words.map(quote)]
}

function flagsOf(options: object): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const flag = `--${FLAGS[name] ?? name}`
    if (value === undefined) return []
    return value === true ? [flag] : [flag, DELIMITER_NAMES.get(value) ?? String(value)]
  })
}

/** The command takes a name that starts with a hyphen for a flag, even in quotes. */
function asPath(name: string): string {
  return name.startsWith('-') ? `./${name}` : name
}

function quote(word: string): string {
  return /^[\w.,:/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
}
