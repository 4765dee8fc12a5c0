/** Loads the inputs of a job that runs in memory. */

import { lasSource } from '../../../io/formats/las/read.js'
import type { Source } from '../../../io/source.js'
import { withFileNameSync } from '../../job/failure.js'
import type { Host } from '../../job/job.js'
import { allInOrder, limitConcurrency } from '../runners/stages.js'
import { onThreads } from '../runners/threads.js'
import { Disk } from '../scratch/disk.js'
import type { OpenedInput } from './open-inputs.js'
import { fileBytes, readWhole, type StoredFile } from './stored-file.js'
import { lazChunkGroups } from './unpack.js'

/** Decodes the LAZ files on all threads, and returns a function that reads any input. */
export async function inputLoader(files: OpenedInput[], host: Host, threads: number) {
  const compressed = files.filter(
    ({ las, content }) => las?.header.isCompressed && !(content instanceof Uint8Array),
  )
  const records = await decodeAll(compressed, host, threads)
  const disk = new Disk()

  return async (number: number): Promise<Source> => {
    const file = files[number]
    const { name, content, las } = file
    const decoded = records.get(file)
    if (!las || !decoded) return readWhole(disk, file, host)
    for (const message of las.warnings) host.warn(name, message)
    const bytes = fileBytes(disk, content as StoredFile)
    return lasSource(bytes, las.header, decoded)
  }
}

async function decodeAll(files: OpenedInput[], host: Host, threads: number) {
  const records = files.map(({ name, las }) => {
    const size = las ? las.header.count * las.header.pointSize : 0
    return withFileNameSync(name, () => new Uint8Array(new SharedArrayBuffer(size)))
  })
  const tasks = lazChunkGroups(files, ({ content }) => content as StoredFile).map((chunks) =>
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
    await allInOrder(tasks.map(limitConcurrency(decode)))
  } finally {
    await runner.close()
  }
  return new Map(files.map((file, i) => [file, records[i]]))
}
