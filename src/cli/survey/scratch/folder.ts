import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { type Cleanup, registerCleanup } from '../../job/cleanup.js'
import { withFileNameSync } from '../../job/failure.js'

/**
 * A job's scratch folder. It is made on first use, and removed on `close`, on exit or on a signal.
 */
export class Scratch {
  readonly #parent: string
  readonly #isShared: boolean
  #folder: string | undefined
  #cleanup: Cleanup | undefined
  #names = 0

  /**
   * The folder is private to this user unless `isShared`, since a queue's workers may be other
   * users.
   */
  constructor(parent: string, isShared: boolean) {
    this.#parent = parent
    this.#isShared = isShared
  }

  folder(): string {
    if (this.#folder === undefined) {
      const folder = resolve(this.#parent, `.pointset-${process.pid}-${randomUUID()}.work`)
      withFileNameSync(this.#parent, () => {
        mkdirSync(this.#parent, { recursive: true })
        this.#cleanup = registerCleanup(() => removeFolder(folder))
        mkdirSync(folder, this.#isShared ? 0o777 : 0o700)
      })
      this.#folder = folder
    }
    return this.#folder
  }

  /** Returns an unused path in the folder. */
  newFile(): string {
    return join(this.folder(), String(this.#names++))
  }

  newFolder(): string {
    const path = this.newFile()
    withFileNameSync(this.#parent, () => mkdirSync(path))
    return path
  }

  /**
   * Frees disk space early. It may fail if a repeated task is still writing, and `close` then
   * finishes.
   */
  async remove(...paths: string[]): Promise<void> {
    await Promise.allSettled(paths.map((path) => rm(path, { recursive: true })))
  }

  close(): void {
    this.#cleanup?.()
  }
}

function removeFolder(folder: string): void {
  let path = folder
  try {
    // Renaming the folder first stops any running task from adding files while it is removed.
    renameSync(folder, `${folder}.gone`)
    path += '.gone'
  } catch {
    // Some systems cannot rename a folder with open files.
  }
  if (existsSync(path)) rmSync(path, { recursive: true, force: true, maxRetries: 5 })
}
