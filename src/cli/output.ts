import { constants, rmSync } from 'node:fs'
import { access, link, lstat, open, realpath, rename, rm, stat } from 'node:fs/promises'
import { dirname, extname, join } from 'node:path'
import type { Format, WriteOptions } from '../io/cloud.js'
import type { Draft } from '../io/draft.js'
import { checkWriteOptions, encode } from '../io/write.js'
import { BAD_USAGE, causeOf, concerning, Failure } from './failure.js'
import { formatOfName } from './input.js'
import type { Terminal } from './terminal.js'

export interface OutputFlags extends Pick<WriteOptions, 'encoding' | 'scale'> {
  output?: string
  force?: boolean
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

const existsAlready = (path: string) => new Failure(`${path}: exists already; --force replaces it`)

/** Refuses, before any work, an output that could not be written at the end of it. */
export async function checkOutput(flags: OutputFlags, input: string): Promise<void> {
  const { output: path, encoding, scale } = flags
  if (path === undefined) {
    if (encoding || scale) throw new Failure('--encoding and --scale need --output', BAD_USAGE)
    return
  }
  const format = formatOfName(path)
  // An extension that is not a known one will do if the input has it too, and means the same
  // format.
  if (!format && (extname(path) === '' || extname(path) !== extname(input))) {
    const known = '.ply, .stl, .obj, .pcd, .las, .xyz, .pts, .csv, .tsv or .txt'
    throw new Failure(`${path}: the extension picks the format: use ${known}`, BAD_USAGE)
  }
  try {
    if (format) checkWriteOptions({ format, encoding, scale })
  } catch (error) {
    throw new Failure(
      `${path}: ${causeOf(error).replace(/^(encoding|scale):/, '--$1:')}`,
      BAD_USAGE,
    )
  }
  await concerning(path, async () => {
    await access(dirname(path), constants.W_OK)
    if (!flags.force && (await lstat(path).catch(() => undefined))) throw existsAlready(path)
    const old = await stat(path).catch(() => undefined)
    if (old && !old.isFile()) throw new Error('not a plain file, so it cannot be replaced')
  })
}

export function writeOutput(path: string, draft: Draft, flags: OutputFlags, terminal: Terminal) {
  const { encoding, scale, force = false } = flags
  const format: Format = formatOfName(path) ?? draft.sources[0].format
  const onWarning = (message: string): void => terminal.warn(path, message)
  function* chunks(): Generator<Uint8Array> {
    terminal.progress(`writing ${path}`)
    for (const { bytes, fraction } of encode(draft, { format, encoding, scale, onWarning })) {
      terminal.progress(`writing ${path}`, fraction)
      yield bytes
    }
  }
  return concerning(path, () => replaceFile(path, chunks(), force, terminal))
}

/** Writes beside the file and renames, so that the name always has a whole file, old or new. */
async function replaceFile(
  path: string,
  chunks: Iterable<Uint8Array>,
  force: boolean,
  terminal: Terminal,
) {
  const target = await realpath(path).catch(() => path)
  const old = await stat(target).catch(() => undefined)
  const temporary = join(
    dirname(target),
    `.pointset-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`,
  )
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt)
  }
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(temporary, { force: true })
    terminal.clear()
    stopListening()
    process.kill(process.pid, signal)
  }
  for (const signal of SIGNALS) process.on(signal, interrupt)

  try {
    const file = await open(temporary, 'wx', old?.mode)
    try {
      for (const chunk of chunks) await file.writeFile(chunk)
      if (old) {
        await file.chmod(old.mode).catch(() => {})
        // The old file is given up only for one that has reached the disk.
        await file.sync()
      }
    } finally {
      await file.close()
    }
    if (force) await rename(temporary, target)
    else await publish(temporary, target)
  } finally {
    await rm(temporary, { force: true })
    stopListening()
  }
}

/** Unlike a rename, a link fails if a file has taken the name since it was checked. */
async function publish(temporary: string, path: string): Promise<void> {
  try {
    await link(temporary, path)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw existsAlready(path)
    // Some file systems have no links.
    await rename(temporary, path)
  }
}
