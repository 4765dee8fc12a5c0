/** Reading for a job that fits in memory, with its LAZ decoded on all threads. */

import { lasSource, recordsOf } from '../../../io/formats/las/read.js'
import { readSource } from '../../../io/read.js'
import { concerning } from '../../job/failure.js'
import { isPlainFile, readInput } from '../../job/inputs.js'
import type { Host, Input } from '../../job/job.js'
import { inOrder, limited } from '../runners/stages.js'
import { onThreads } from '../runners/threads.js'
import { blaming, Disk } from '../scratch/disk.js'
import { readWhole } from './extract-task.js'
import type { Opened } from './open-inputs.js'
import { fileBytes, type StoredFile } from './stored-file.js'
import { decodings } from './unpack.js'

/** Gives a stand-in for `readInput`, which also has the streams that were used up in opening. */
export async function preload(
  files: Opened[],
  host: Host,
  threads: number,
): Promise<typeof readInput> {
  const compressed = files.filter(
    ({ las, content }) => las?.header.isCompressed && !(content instanceof Uint8Array),
  )
  const records = await decodeAll(compressed, host, threads)
  const byInput = new Map<Input, Opened>(files.map((file) => [file.input, file]))

  return async (input, given) => {
    const file = byInput.get(input) as Opened
    const { name, content, las } = file
    const reading = { ...given, format: file.format }
    const warn = (message: string): void => host.warn(name, message)
    const progress = (fraction: number): void => host.progress(`parsing ${name}`, fraction)
    if (content instanceof Uint8Array) {
      return concerning(name, () => readSource(content, { ...reading, warn, progress }))
    }
    const decoded = records.get(file)
    if (las && decoded) {
      for (const message of las.warnings) warn(message)
      return lasSource(fileBytes(new Disk(), content), las.header, recordsOf(las.header, decoded))
    }
    if (isPlainFile(input)) return readInput(input, given, host)
    return readWhole(new Disk(), { stored: content, reading }, warn)
  }
}

async function decodeAll(files: Opened[], host: Host, threads: number) {
  const records = files.map(({ name, las }) => {
    const size = las ? las.header.count * las.header.pointSize : 0
    return blaming(name, () => new Uint8Array(new SharedArrayBuffer(size)))
  })
  const tasks = decodings(files, ({ content }) => content as StoredFile).map((chunks) =>
    chunks.map((item) => ({
      ...item,
      into: records[item.file].subarray(item.first * item.header.pointSize),
    })),
  )
  const runner = await onThreads(Math.max(1, Math.min(threads, tasks.length)))
  try {
    let done = 0
    const decode = async (chunks: (typeof tasks)[number]): Promise<void> => {
      await runner.run('decodeInPlace', chunks)
      host.progress('decoding LAZ', ++done / tasks.length)
    }
    await inOrder(tasks.map(limited(decode)))
  } finally {
    await runner.close()
  }
  return new Map(files.map((file, i) => [file, records[i]]))
}
