/** Finds a job's input files, opens those that are streams, and notices if one changes. */

import { createReadStream, type Stats, statSync } from 'node:fs'
import { readdir, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import type { Format } from '../../io/cloud.js'
import { joinBytes } from '../../io/formats/bytes/text.js'
import { Failure, withFileName } from './failure.js'
import { type Host, type Input, type Job, type Output, STANDARD_STREAM } from './job.js'
import { formatOfName, isGzipped, writtenAs } from './names.js'

const GUNZIP_CHUNK_SIZE = 1 << 20
const GZIP_SIGNATURE = [0x1f, 0x8b, 0x08]

/** The input files that one command-line argument names. */
export interface Listing {
  inputs: Input[]
  isFolder: boolean
}

/**
 * Lists the inputs at a path. A folder gives its files of known formats, sorted by name in
 * code-unit order.
 */
export async function listInputs(path: string, warn: Host['warn']): Promise<Listing> {
  if (path === STANDARD_STREAM) return { inputs: [{ path }], isFolder: false }
  const input = await inputAt(path)
  if (input) return { inputs: [input], isFolder: false }
  const names = await withFileName(path, () => readdir(path))
  const inputs: Input[] = []
  // On some disks, macOS keeps the metadata of `a.las` in a file named `._a.las`.
  for (const name of names.filter((name) => formatOfName(name) && !name.startsWith('._')).sort()) {
    const file = await inputAt(join(path, name))
    if (file) inputs.push(file)
  }
  if (inputs.length === 0) throw new Failure(`${path}: the folder has no file of a known format`)
  warnOfMixedFormats(path, inputs, warn)
  return { inputs, isFolder: true }
}

/** A `readme.txt` or a `control.csv` beside the tiles is probably not meant as points. */
function warnOfMixedFormats(folder: string, inputs: Input[], warn: Host['warn']): void {
  const examples = new Map<string, string>()
  for (const { path } of inputs) {
    const format = writtenAs(formatOfName(path) as Format)
    if (!examples.has(format)) examples.set(format, basename(path))
  }
  if (examples.size === 1) return
  const names = [...examples.values()].join(', ')
  warn(folder, `the folder mixes formats (${names}), and all of these are read as points`)
}

/** Returns undefined for a folder. */
async function inputAt(path: string): Promise<Input | undefined> {
  const stats = await withFileName(path, () => stat(path))
  if (stats.isDirectory()) return undefined
  return stats.isFile() ? { path, size: stats.size, version: versionOf(stats) } : { path }
}

const versionOf = ({ ino, size, mtimeMs }: Stats): string => `${ino} ${size} ${mtimeMs}`

export const changedWhileInUse = (name: string): Failure =>
  new Failure(`${name}: the file changed while it was being used`)

/** Fails if an input has been changed, replaced or removed since it was listed. */
export function checkUnchanged(inputs: Input[]): void {
  for (const { path, version } of inputs) {
    if (version === undefined) continue
    const stats = statSync(path, { throwIfNoEntry: false })
    if (!stats || versionOf(stats) !== version) throw changedWhileInUse(path)
  }
}

/** Finds an output that is one of `inputs`, under any name. A pipe could be fed from any file. */
export function outputOver(inputs: Input[], { outputs }: Job): Output | undefined {
  return outputs.find(({ path }) => {
    const stats = path !== STANDARD_STREAM && statSync(path, { throwIfNoEntry: false })
    return stats && inputs.some(({ version }) => !version || version === versionOf(stats))
  })
}

/**
 * Whether an input can be read in place and more than once, which a pipe or a `.gz` file cannot.
 */
export const isPlainFile = ({ path, size }: Input): boolean =>
  size !== undefined && !isGzipped(path)

/** Reads a pipe or a `.gz` file, and unzips it if it starts with gzip's signature. */
export async function* streamOf({ path }: Input, host: Host): AsyncGenerator<Uint8Array> {
  const stream = Readable.from(
    path === STANDARD_STREAM ? (host.stdin ?? []) : createReadStream(path),
  )
  const chunks: AsyncIterableIterator<Uint8Array> = stream[Symbol.asyncIterator]()
  let opening = new Uint8Array()
  while (opening.length < GZIP_SIGNATURE.length) {
    const { done, value } = await chunks.next()
    if (done) break
    opening = joinBytes([opening, value])
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield opening
    yield* chunks
  }
  const isZipped = GZIP_SIGNATURE.every((byte, at) => opening[at] === byte)
  // An error anywhere in the pipeline comes out of its last stream.
  yield* isZipped
    ? pipeline(whole, createGunzip({ chunkSize: GUNZIP_CHUNK_SIZE }), () => {})
    : whole()
}
