/** Input files, as tasks know them. */

import type { FileBytes } from '../../../io/formats/las/vlr.js'
import { Failure } from '../../job/failure.js'
import { blaming, type Disk, type Reader } from '../scratch/disk.js'

/** A plain file that every task can read, many times over. */
export interface StoredFile {
  /** What messages call it. */
  name: string
  /** Absolute. */
  path: string
  size: number
  modified: number
}

export function storedFile(disk: Disk, path: string, name = path): StoredFile {
  const { size, mtimeMs } = disk.read(path, (file) => file.stats())
  return { name, path, size, modified: mtimeMs }
}

/** Points are read once to be matched and again to be written, so the file must stay as it was. */
export function readStored<T>(disk: Disk, file: StoredFile, use: (reader: Reader) => T): T {
  return disk.read(file.path, (reader) => {
    const result = blaming(file.name, () => use(reader))
    const { size, mtimeMs } = reader.stats()
    if (size === file.size && mtimeMs === file.modified) return result
    throw new Failure(`${file.name}: the file changed while it was being used`)
  })
}

/** For the LAS code, which reads what it needs of a file. */
export function fileBytes(disk: Disk, file: StoredFile): FileBytes {
  return {
    size: file.size,
    read(start, end) {
      const length = Math.max(0, Math.min(end, file.size) - start)
      return readStored(disk, file, (reader) => reader.fill(new Uint8Array(length), start))
    },
  }
}
