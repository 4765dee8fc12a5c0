/** Looks at a job's inputs just enough to tell how large the job is. */

import { type FileHandle, open } from 'node:fs/promises'
import { resolve } from 'node:path'
import { formatOfFile } from '../../../io/detect.js'
import { joinBytes, MAX_BYTES } from '../../../io/formats/bytes/text.js'
import { type Chunk, readChunks } from '../../../io/formats/las/chunks.js'
import { type Header, readHeader } from '../../../io/formats/las/header.js'
import { type FileBytes, inMemory } from '../../../io/formats/las/vlr.js'
import { withFileName } from '../../job/failure.js'
import { isPlainFile, streamOf } from '../../job/inputs.js'
import type { Host, Input, Job } from '../../job/job.js'
import { inputName } from '../../job/names.js'
import { Disk } from '../scratch/disk.js'
import type { Scratch } from '../scratch/folder.js'
import { type Footprint, footprintOf } from './footprint.js'
import { fileBytes, type StoredFile, storedFile, type WholeFile } from './stored-file.js'

/** A short stream's `content` is held in memory. A long one is copied to a scratch file. */
export interface OpenedInput extends WholeFile<StoredFile | Uint8Array>, Footprint {
  size: number
  las?: { header: Header; chunks: Chunk[]; warnings: string[] }
}

/** A file's format and header are read from this many of its first bytes. */
const OPENING_SIZE = 1 << 16

/**
 * Opens every input. Streams stay in memory up to `allowance` bytes in all, and then go to disk.
 */
export async function openInputs(job: Job, host: Host, scratch: Scratch, allowance: number) {
  const disk = new Disk()
  const opened: OpenedInput[] = []
  let left = Math.min(allowance, MAX_BYTES)
  const inputs = job.operands.flat()
  for (const [index, input] of inputs.entries()) {
    const name = inputName(input.path)
    const openInput = async (): Promise<void> => {
      const isPlain = isPlainFile(input)
      if (!isPlain) host.progress(`reading ${name}`)
      const place = isPlain ? resolve(input.path) : await bufferStream(input, host, scratch, left)
      const content = typeof place === 'string' ? storedFile(disk, place, name) : place
      const file = content instanceof Uint8Array ? inMemory(content) : fileBytes(disk, content)
      if (content instanceof Uint8Array) left -= content.length
      const opening = file.read(0, Math.min(file.size, OPENING_SIZE))
      const format = job.reading.format ?? formatOfFile(opening, input.path)
      const las = format === 'las' || format === 'laz' ? openLas(file, opening) : undefined
      const reading = { ...job.reading, format }
      const footprint = las ? { points: las.header.count } : footprintOf(file, opening, job, format)
      opened.push({ name, content, reading, size: file.size, las, ...footprint })
    }
    await host.onFile(index, inputs.length, () => withFileName(name, openInput))
  }
  return opened
}

function openLas(whole: FileBytes, opening: Uint8Array): OpenedInput['las'] {
  // Parsing a header makes many small reads, so they are served from `opening`. Each read is
  // copied, so that the header does not keep all of `opening` in memory.
  const file: FileBytes = {
    size: whole.size,
    read: (start, end) =>
      end <= opening.length ? opening.slice(start, end) : whole.read(start, end),
  }
  const warnings: string[] = []
  const warn = (message: string): void => void warnings.push(message)
  const header = readHeader(file, warn)
  return { header, chunks: header.isCompressed ? readChunks(file, header, warn) : [], warnings }
}

/**
 * Reads a stream. Returns its bytes if there are at most `limit`, or else the path of a scratch
 * copy.
 */
async function bufferStream(input: Input, host: Host, scratch: Scratch, limit: number) {
  const held: Uint8Array[] = []
  let size = 0
  let spool: { path: string; file: FileHandle } | undefined
  try {
    for await (const chunk of streamOf(input, host)) {
      held.push(chunk)
      size += chunk.length
      if (size <= limit) continue
      const path = spool?.path ?? scratch.newFile()
      await withFileName(path, async () => {
        spool ??= { path, file: await open(path, 'wx') }
        for (const bytes of held.splice(0)) await spool.file.writeFile(bytes)
      })
    }
  } finally {
    await spool?.file.close()
  }
  return spool?.path ?? joinBytes(held)
}

/** Returns the input as a file that tasks can read, first writing it to disk if it is in memory. */
export function store(opened: OpenedInput, scratch: Scratch): StoredFile {
  const { content, name } = opened
  if (!(content instanceof Uint8Array)) return content
  const [disk, path] = [new Disk(), scratch.newFile()]
  disk.write(path, (file) => file.write(content))
  opened.content = storedFile(disk, path, name)
  return opened.content
}
