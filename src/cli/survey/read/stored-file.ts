/** Every read of an input file goes through here, and fails if the file has changed. */

import { allocateBytes } from '../../../io/formats/bytes/text.js'
import type { FileBytes } from '../../../io/formats/las/vlr.js'
import { readSource } from '../../../io/read.js'
import type { Source } from '../../../io/source.js'
import { withFileName, withFileNameSync } from '../../job/failure.js'
import { changedWhileInUse } from '../../job/inputs.js'
import type { Host, Reading } from '../../job/job.js'
import type { Disk, OpenFile } from '../scratch/disk.js'

/** A plain file that any task can read, any number of times. */
export interface StoredFile {
  /** What messages call it. */
  name: string
  /** An absolute path. */
  path: string
  size: number
  /** A task's output has none, since a second run of the task may rewrite it with the same bytes. */
  modified?: number
}

/** Records an input's size and time of change, against which every read is checked. */
export function storedFile(disk: Disk, path: string, name: string): StoredFile {
  const { size, mtimeMs } = disk.read(path, (file) => file.stats())
  return { name, path, size, modified: mtimeMs }
}

/** Points are read once to be matched and again to be written, so the file must stay as it was. */
export function readStored<T>(disk: Disk, file: StoredFile, use: (reader: OpenFile) => T): T {
  return disk.read(file.path, (reader) => {
    try {
      return withFileNameSync(file.name, () => use(reader))
    } finally {
      // If the file changed, that is also the real cause of any error above.
      checkStored(file, reader)
    }
  })
}

function checkStored({ name, size, modified }: StoredFile, reader: OpenFile): void {
  const now = reader.stats()
  if (now.size !== size || now.mtimeMs !== (modified ?? now.mtimeMs)) throw changedWhileInUse(name)
}

/** For the LAS code, which reads only the parts of a file that it needs. */
export function fileBytes(disk: Disk, file: StoredFile): FileBytes {
  return {
    size: file.size,
    read(start, end) {
      const length = Math.max(0, Math.min(end, file.size) - start)
      return readStored(disk, file, (reader) => reader.fill(new Uint8Array(length), start))
    },
  }
}

/** An input, and how to parse it. */
export interface WholeFile<Content = StoredFile> {
  name: string
  content: Content
  reading: Reading
}

/** Progress is reported after each read of this many bytes. */
const READ_SIZE = 64 << 20

/** Reads and parses all of an input. */
export function readWhole(
  disk: Disk,
  { name, content, reading }: WholeFile<StoredFile | Uint8Array>,
  host: Partial<Host> = {},
): Promise<Source> {
  const load = (file: StoredFile): Uint8Array => {
    const bytes = allocateBytes(file.size, 'the file')
    for (let at = 0; at < bytes.length; at += READ_SIZE) {
      host.progress?.(`reading ${name}`, at / bytes.length)
      readStored(disk, file, (reader) => reader.fill(bytes.subarray(at, at + READ_SIZE), at))
    }
    return bytes
  }
  return withFileName(name, () =>
    readSource(content instanceof Uint8Array ? content : load(content), {
      ...reading,
      warn: (message) => host.warn?.(name, message),
      progress: (fraction) => host.progress?.(`parsing ${name}`, fraction),
    }),
  )
}
