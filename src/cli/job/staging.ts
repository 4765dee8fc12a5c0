/**
 * Writes outputs to temporary files and then renames them, so that either all appear or none does.
 */

import { randomUUID } from 'node:crypto'
import { linkSync, lstatSync, mkdirSync, renameSync, rmdirSync, rmSync } from 'node:fs'
import { open, stat } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGzip } from 'node:zlib'
import { type Cleanup, registerCleanup } from './cleanup.js'
import { causeOf, Failure, withFileName } from './failure.js'
import type { Chunks } from './job.js'
import { isGzipped } from './names.js'
import { type Destinations, existsAlready, targetOf } from './outputs.js'

interface Staged {
  /** The output's path as the user wrote it. `target` is the same path after following links. */
  path: string
  target: string
  temporary: string
  /** A second name for the replaced file, so that it can be restored if a later rename fails. */
  backup?: string
  isPublished?: boolean
}

const temporaryBeside = (target: string): string =>
  join(dirname(target), `.pointset-${process.pid}-${randomUUID()}.tmp`)

export class Staging {
  readonly #wanted: Destinations
  readonly #onClose: () => void
  readonly #files: Staged[] = []
  /** The folders that were made for the outputs, the deepest first. */
  #newFolders: string[] = []
  #cleanup?: Cleanup

  /** `onClose` is called when the temporary files are removed, which a signal also causes. */
  constructor(wanted: Destinations, onClose: () => void) {
    this.#wanted = wanted
    this.#onClose = onClose
  }

  /** Writes a temporary file for `path`, gzipped if the name ends in `.gz`. */
  write(path: string, chunks: Chunks): Promise<void> {
    return withFileName(path, async () => {
      if (!this.#cleanup) this.#begin()
      const target = await targetOf(path)
      const old = await stat(target).catch(() => undefined)
      const temporary = temporaryBeside(target)
      this.#files.push({ path, target, temporary })
      const file = await open(temporary, 'wx', old?.mode)
      try {
        const writeAll = async (all: Chunks): Promise<void> => {
          for await (const chunk of all) await file.writeFile(chunk)
        }
        await (isGzipped(path)
          ? pipeline(copyChunks(chunks), createGzip(), writeAll)
          : writeAll(chunks))
        if (old) {
          await file.chmod(old.mode).catch(() => {})
          // The new file must be on the disk before it replaces the old one, in case of a power
          // cut.
          await file.sync()
        }
      } finally {
        await file.close()
      }
    })
  }

  #begin(): void {
    this.#cleanup = registerCleanup(() => this.#discard())
    const { outDir } = this.#wanted
    if (outDir === undefined) return
    const outermost = mkdirSync(resolve(outDir), { recursive: true })
    for (let folder = resolve(outDir); outermost; folder = dirname(folder)) {
      this.#newFolders.push(folder)
      if (folder === outermost || folder === dirname(folder)) break
    }
  }

  /**
   * Renames every file into place, or none. It is synchronous, so that a signal cannot interrupt
   * it.
   */
  commit(): void {
    for (const file of this.#files) {
      try {
        if (this.#wanted.force) replace(file, file !== this.#files.at(-1))
        else create(file)
        file.isPublished = true
      } catch (error) {
        for (const other of this.#files) undo(other)
        throw error instanceof Failure ? error : new Failure(`${file.path}: ${causeOf(error)}`)
      }
    }
    this.#newFolders = []
    for (const { backup } of this.#files) if (backup) rmSync(backup, { force: true })
  }

  /** Removes whatever has not been committed. */
  close(): void {
    this.#cleanup?.()
  }

  #discard(): void {
    for (const { temporary } of this.#files.splice(0)) rmSync(temporary, { force: true })
    try {
      for (const folder of this.#newFolders.splice(0)) rmdirSync(folder)
    } catch {
      // Someone else has put a file there, so the folder stays.
    }
    this.#onClose()
  }
}

/**
 * Copies each chunk, because a stream keeps the chunks that it is given and our writers reuse
 * theirs.
 */
export async function* copyChunks(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield new Uint8Array(chunk)
}

/**
 * Creates the output with a hard link. Unlike a rename, that fails if the name has been taken
 * meanwhile.
 */
function create({ path, target, temporary }: Staged): void {
  try {
    linkSync(temporary, target)
  } catch {
    if (lstatSync(target, { throwIfNoEntry: false })) throw existsAlready(path)
    // Some file systems have no links.
    renameSync(temporary, target)
  }
}

function replace(file: Staged, mayBeUndone: boolean): void {
  const old = lstatSync(file.target, { throwIfNoEntry: false })
  if (old && !old.isDirectory() && mayBeUndone) {
    const backup = temporaryBeside(file.target)
    try {
      linkSync(file.target, backup)
    } catch {
      renameSync(file.target, backup)
    }
    file.backup = backup
  }
  renameSync(file.temporary, file.target)
}

function undo({ path, target, backup, isPublished }: Staged): void {
  try {
    if (backup) renameSync(backup, target)
    // A rename does nothing where both names are links to one file.
    if (backup || isPublished) rmSync(backup ?? target, { force: true })
  } catch (error) {
    const whereabouts = backup ? `; the old file is ${backup}` : ''
    throw new Failure(`${path}: could not be put back: ${causeOf(error)}${whereabouts}`)
  }
}
