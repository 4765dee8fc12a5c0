/** All of a task's file access goes through `Disk`, which can confine it to one folder. */

import { randomUUID } from 'node:crypto'
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  writeSync,
} from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import { Failure, withFileNameSync } from '../../job/failure.js'

/** Well under the 2 GiB that one read or write can take. */
const LARGEST_TRANSFER = 1 << 30

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength)

function isInside(folder: string, path: string): boolean {
  const route = relative(folder, path)
  return route.split(sep)[0] !== '..' && !isAbsolute(route)
}

export class OpenFile {
  /** How far the file has been written. */
  size = 0
  readonly #path: string
  readonly #handle: number

  constructor(path: string, handle: number) {
    this.#path = path
    this.#handle = handle
  }

  stats(): Stats {
    return fstatSync(this.#handle)
  }

  /** Fills all of `target` from byte `at` on. */
  fill<T extends ArrayBufferView>(target: T, at: number): T {
    const bytes = bytesOf(target)
    for (let done = 0; done < bytes.length; ) {
      const size = Math.min(bytes.length - done, LARGEST_TRANSFER)
      const read = withFileNameSync(this.#path, () =>
        readSync(this.#handle, bytes, done, size, at + done),
      )
      if (read === 0) throw new Failure(`${this.#path}: the file ends early, at byte ${at + done}`)
      done += read
    }
    return target
  }

  /** Appends, unless `at` says where. */
  write(source: ArrayBufferView, at = this.size): void {
    const bytes = bytesOf(source)
    for (let done = 0; done < bytes.length; ) {
      const size = Math.min(bytes.length - done, LARGEST_TRANSFER)
      done += withFileNameSync(this.#path, () =>
        writeSync(this.#handle, bytes, done, size, at + done),
      )
    }
    this.size = Math.max(this.size, at + bytes.length)
  }
}

/**
 * Reads and writes files. Given a root, it refuses any path outside it, even through a symbolic
 * link.
 */
export class Disk {
  readonly #root: string | undefined

  /** `root` must be a real path. */
  constructor(root?: string) {
    this.#root = root
  }

  read<T>(path: string, use: (file: OpenFile) => T): T {
    // Without O_NONBLOCK, opening a pipe would wait for ever.
    const flags = constants.O_RDONLY | constants.O_NONBLOCK
    const handle = withFileNameSync(path, () =>
      this.#root === undefined
        ? openSync(path, flags)
        : openSync(this.#confine(path), flags | constants.O_NOFOLLOW),
    )
    try {
      return use(new OpenFile(path, handle))
    } finally {
      closeSync(handle)
    }
  }

  /**
   * Writes a temporary file and renames it, so that the file is either complete or absent, even if
   * two runs of a task overlap. It follows no link at the file's name, and makes no folder.
   */
  write<T>(path: string, fill: (file: OpenFile) => T): T {
    const folder = withFileNameSync(path, () => this.#confine(dirname(path)))
    const temporary = join(folder, `${randomUUID()}.tmp`)
    const handle = withFileNameSync(path, () => openSync(temporary, 'wx'))
    try {
      let result: T
      try {
        result = fill(new OpenFile(path, handle))
      } finally {
        withFileNameSync(path, () => closeSync(handle))
      }
      withFileNameSync(path, () => renameSync(temporary, join(folder, basename(path))))
      return result
    } catch (error) {
      rmSync(temporary, { force: true })
      throw error
    }
  }

  /** Saves any value that `structuredClone` accepts. */
  save(path: string, value: unknown): void {
    this.write(path, (file) => file.write(serialize(value)))
  }

  load<T>(path: string): T {
    return deserialize(this.read(path, (file) => file.fill(new Uint8Array(file.stats().size), 0)))
  }

  #confine(path: string): string {
    if (this.#root === undefined) return path
    const real = realpathSync.native(path)
    if (isInside(this.#root, real)) return real
    throw new Failure(`${path}: lies outside the worker's --root, ${this.#root}`)
  }
}
