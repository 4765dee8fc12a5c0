/** Lists a job's outputs, and checks before any work that they can be written. */

import { constants } from 'node:fs'
import { access, lstat, realpath, stat } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import type { Format, WriteOptions } from '../../io/cloud.js'
import { checkWriteOptions } from '../../io/write.js'
import { BAD_USAGE, checkFlags, Failure, withFileName } from './failure.js'
import { type Input, type Job, type Output, STANDARD_STREAM, type Writing } from './job.js'
import { extensionOf, formatOfName, nameInFormat, outputName, writtenAs } from './names.js'

/** Where the user wants the results. */
export interface Destinations {
  output?: string
  outDir?: string
  removed?: string
  outputFormat?: Format
  force?: boolean
}

/** On macOS and Windows, names that differ only in case usually mean the same file. */
const FOLDS_CASE = process.platform === 'darwin' || process.platform === 'win32'

export const existsAlready = (path: string): Failure =>
  new Failure(`${path}: exists already; --force replaces it`)

/** Lists the outputs in the order of writing. `inputs` are the files of the first operand. */
export function listOutputs(wanted: Destinations, inputs: Input[]): Output[] {
  const { output, outDir, removed, outputFormat } = wanted
  // An empty name usually comes from an unset shell variable, and must not mean the current folder.
  if ([output, outDir, removed].includes('')) {
    throw new Failure('the name of an output is empty', BAD_USAGE)
  }
  const outputs: Output[] = []
  if (outDir !== undefined) {
    outputs.push(...inputs.map((input, file) => outputIn(outDir, input, file, outputFormat)))
  }
  if (output !== undefined) {
    const format = outputFormat ?? formatFor(output, inputs[0])
    outputs.push({ path: output, holds: 'kept', format })
  }
  if (removed !== undefined) {
    const format = formatOfName(removed) ?? outputFormat ?? formatFor(removed, inputs[0])
    if (format === 'stl') {
      const cause = 'STL holds only triangles, and removed points have no faces'
      throw new Failure(`${outputName(removed)}: ${cause}`)
    }
    outputs.push({ path: removed, holds: 'removed', format })
  }
  return outputs.sort((a, b) => +(a.path === STANDARD_STREAM) - +(b.path === STANDARD_STREAM))
}

function outputIn(folder: string, { path }: Input, holds: number, format?: Format): Output {
  if (path === STANDARD_STREAM) {
    throw new Failure('standard input has no name to take in --out-dir: use --output', BAD_USAGE)
  }
  const renamed = format ?? (formatOfName(path) === 'laz' ? 'las' : undefined)
  return {
    path: join(folder, renamed ? nameInFormat(path, renamed) : basename(path)),
    holds,
    format,
  }
}

/**
 * Returns the format that an output's extension gives. An unknown extension is allowed if the input
 * has the same one. The result is then undefined, which means the input's format.
 */
function formatFor(path: string, input: Input): Format | undefined {
  const format = formatOfName(path)
  const isAsInput = extensionOf(path) !== '' && extensionOf(path) === extensionOf(input.path)
  if (format || isAsInput || path === STANDARD_STREAM) return format
  const known = '.ply, .stl, .obj, .pcd, .las, .xyz, .pts, .csv, .tsv or .txt'
  const cause = `the extension picks the format: use ${known}, or --output-format`
  throw new Failure(`${path}: ${cause}`, BAD_USAGE)
}

/**
 * Returns the write options for an output whose first input is in `inputFormat`. If the job has
 * several outputs, each gets only the options that apply to its format.
 */
export function writeOptionsFor(job: Job, output: Output, inputFormat: Format): WriteOptions {
  const format = output.format ?? writtenAs(inputFormat)
  if (job.outputs.length === 1) return { ...job.writing, format }
  const suitable = optionsOf(job.writing).filter((option) => suits(option, format))
  return Object.assign({ format }, ...suitable)
}

/** Splits the options that are set into one object each, so that they can be checked separately. */
function optionsOf(writing: Writing): Writing[] {
  return Object.entries(writing).flatMap(([name, value]) => (value ? [{ [name]: value }] : []))
}

function suits(option: Writing, format: Format): boolean {
  try {
    checkWriteOptions({ ...option, format })
    return true
  } catch {
    return false
  }
}

export async function checkOutputs(job: Job, { outDir, force }: Destinations): Promise<void> {
  checkFormats(job)
  const missesFolder = outDir !== undefined && !(await checkFolder(outDir))
  const taken = new Map<string, Output>()
  for (const output of job.outputs) {
    const { path } = output
    const target = path === STANDARD_STREAM ? path : await targetOf(path)
    const key = FOLDS_CASE ? target.toLowerCase() : target
    const earlier = taken.get(key)
    if (earlier) {
      const both = `${contentOf(earlier, job)} and ${contentOf(output, job)}`
      throw new Failure(`${outputName(path)}: would have to hold both ${both}`, BAD_USAGE)
    }
    taken.set(key, output)
  }
  for (const { path } of job.outputs) {
    const isInNewFolder = missesFolder && resolve(dirname(path)) === resolve(outDir)
    if (path !== STANDARD_STREAM && !isInNewFolder) await checkFile(path, force)
  }
}

function contentOf({ holds }: Output, { operands }: Job): string {
  return typeof holds === 'number' ? operands[0][holds].path : `the ${holds} points`
}

/**
 * Checks that each write option applies to at least one output. No input has been read yet, so an
 * output that takes its input's format is judged by its name.
 */
function checkFormats({ outputs, writing, reading }: Job): void {
  const formats = outputs.map(({ path, format }) => format ?? reading.format ?? formatOfName(path))
  for (const { path, format } of outputs) {
    if (format !== 'laz') continue
    throw new Failure(`${path}: LAZ can be read but not written: write LAS instead`, BAD_USAGE)
  }
  for (const option of optionsOf(writing)) {
    if (formats.some((format) => !format || suits(option, writtenAs(format)))) continue
    const format = formats[0] && writtenAs(formats[0])
    checkFlags(outputName(outputs[0].path), () => checkWriteOptions({ ...option, format }))
  }
}

/** Returns whether the folder exists. Fails if it cannot be written to, or cannot be made. */
async function checkFolder(folder: string): Promise<boolean> {
  let nearest = resolve(folder)
  while (!(await lstat(nearest).catch(() => undefined))) nearest = dirname(nearest)
  await withFileName(folder, async () => {
    if (!(await stat(nearest)).isDirectory()) throw new Error('not a folder')
    await access(nearest, constants.W_OK)
  })
  return nearest === resolve(folder)
}

function checkFile(path: string, force = false): Promise<void> {
  return withFileName(path, async () => {
    await access(dirname(path), constants.W_OK)
    if (!force && (await lstat(path).catch(() => undefined))) throw existsAlready(path)
    const old = await stat(path).catch(() => undefined)
    if (old && !old.isFile()) throw new Error('not a plain file, so it cannot be replaced')
  })
}

/** Returns the file that a write to `path` would change, after following symbolic links. */
export async function targetOf(path: string): Promise<string> {
  return realpath(path).catch(async () =>
    dirname(path) === path ? resolve(path) : join(await targetOf(dirname(path)), basename(path)),
  )
}
