/** Finds a job's input files, and reads them. */

import { createReadStream } from 'node:fs'
import { open, readdir, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { pipeline, Readable } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { formatOfFile } from '../../io/detect.js'
import { allocateBytes, joinBytes } from '../../io/formats/bytes/text.js'
import { readSource } from '../../io/read.js'
import type { Source } from '../../io/source.js'
import { concerning, Failure } from './failure.js'
import { type Host, type Input, type Reading, STANDARD_STREAM } from './job.js'
import { formatOfName, inputName, isGzipped } from './names.js'

/** Well under the 2 GiB that one read can take, and small enough for progress to move. */
const READ_SIZE = 64 << 20
const GUNZIP_CHUNK_SIZE = 1 << 20
const GZIP_SIGNATURE = [0x1f, 0x8b, 0x08]

/** What one argument stands for. */
export interface Listing {
  inputs: Input[]
  isFolder: boolean
}

/** A folder stands for its files of known formats, in code-unit order of their names. */
export async function listInputs(path: string): Promise<Listing> {
  if (path === STANDARD_STREAM) return { inputs: [{ path }], isFolder: false }
  const input = await inputAt(path)
  if (input) return { inputs: [input], isFolder: false }
  const names = await concerning(path, () => readdir(path))
  const inputs: Input[] = []
  for (const name of names.filter((name) => formatOfName(name)).sort()) {
    const file = await inputAt(join(path, name))
    if (file) inputs.push(file)
  }
  if (inputs.length === 0) throw new Failure(`${path}: the folder has no file of a known format`)
  return { inputs, isFolder: true }
}

/** None for a folder. */
async function inputAt(path: string): Promise<Input | undefined> {
  const stats = await concerning(path, () => stat(path))
  if (stats.isDirectory()) return undefined
  return stats.isFile() ? { path, size: stats.size } : { path }
}

/** Reads a whole plain file. Its format is as given, or else by its signature, name or content. */
export function readInput(input: Input, reading: Reading, host: Host): Promise<Source> {
  const name = inputName(input.path)
  return concerning(name, async () => {
    const bytes = await readPlainFile(input.path, host)
    return readSource(bytes, {
      ...reading,
      format: reading.format ?? formatOfFile(bytes, input.path),
      warn: (message) => host.warn(name, message),
      progress: (fraction) => host.progress(`parsing ${name}`, fraction),
    })
  })
}

/** Whether its bytes can be read where they lie, and more than once. */
export const isPlainFile = ({ path, size }: Input): boolean =>
  size !== undefined && !isGzipped(path)

/** Unzipped, if the name says so, or the signature of a pipe, which has no name to go by. */
export async function* streamOf({ path, size }: Input, host: Host): AsyncGenerator<Uint8Array> {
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
  const isZipped =
    size === undefined ? GZIP_SIGNATURE.every((byte, at) => opening[at] === byte) : isGzipped(path)
  // An error anywhere in the pipeline comes out of its last stream.
  yield* isZipped
    ? pipeline(whole, createGunzip({ chunkSize: GUNZIP_CHUNK_SIZE }), () => {})
    : whole()
}

async function readPlainFile(path: string, host: Host): Promise<Uint8Array> {
  const file = await open(path)
  try {
    const bytes = allocateBytes((await file.stat()).size, 'the file')
    for (let at = 0; at < bytes.length; ) {
      host.progress(`reading ${path}`, at / bytes.length)
      const { bytesRead } = await file.read(bytes.subarray(at, at + READ_SIZE))
      if (bytesRead === 0) return bytes.subarray(0, at)
      at += bytesRead
    }
    return bytes
  } finally {
    await file.close()
  }
}
