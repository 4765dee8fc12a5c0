import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { type Cleanup, registerCleanup } from '../../job/cleanup.js'
import { withFileNameSync } from '../../job/failure.js'

/** A job's own folder. It is made when first needed, and goes on `close` or on a signal. */
export class Scratch {
  readonly #parent: string
  readonly #isShared: boolean
  #folder: string | undefined
  #cleanup: Cleanup | undefined
  #names = 0

  /** Unless it `isShared` with workers, who may be other users, only this user can look inside. */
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

  /** A path that nothing has yet. */
  newFile(): string {
    return join(this.folder(), String(this.#names++))
  }

  newFolder(): string {
    const path = this.newFile()
    withFileNameSync(this.#parent, () => mkdirSync(path))
    return path
  }

  /** Frees disk early. What a task's late second run is still writing there is left to `close`. */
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
    // Tasks that are still running cannot add to a folder that has another name.
    renameSync(folder, `${folder}.gone`)
    path += '.gone'
  } catch {
    // Some systems cannot rename a folder with open files.
  }
  if (existsSync(path)) rmSync(path, { recursive: true, force: true, maxRetries: 5 })
}
