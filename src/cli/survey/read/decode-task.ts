/** Tasks that decode LAZ, which takes ten times as long as the rest of a job. */

import type { Chunk } from '../../../io/formats/las/chunks.js'
import type { Header } from '../../../io/formats/las/header.js'
import { type LazDecoder, startDecoder } from '../../../io/formats/las/laz.js'
import { withFileNameSync } from '../../job/failure.js'
import { borrow } from '../scratch/buffer-pool.js'
import type { Disk } from '../scratch/disk.js'
import { fileBytes, type StoredFile } from './stored-file.js'

export interface Compressed {
  stored: StoredFile
  header: Header
  chunk: Chunk
}

let idleDecoder: LazDecoder | undefined

async function withDecoder(use: (decoder: LazDecoder) => void): Promise<void> {
  const decoder = idleDecoder ?? (await startDecoder())
  // A decoder that has thrown cannot be used again, so it is only put back after a success.
  idleDecoder = undefined
  use(decoder)
  idleDecoder = decoder
}

function decode(disk: Disk, decoder: LazDecoder, item: Compressed, into: Uint8Array): void {
  const { stored, header, chunk } = item
  const bytes = fileBytes(disk, stored).read(chunk.start, chunk.end)
  withFileNameSync(stored.name, () => decoder.decode(header, chunk, bytes, into))
}

/** Decodes the chunks, and writes their records one after another. */
export function decodeToFile(disk: Disk, { chunks, to }: { chunks: Compressed[]; to: string }) {
  return withDecoder((decoder) =>
    disk.write(to, (file) => {
      for (const item of chunks) {
        const records = borrow('records', Uint8Array, item.chunk.count * item.header.pointSize)
        decode(disk, decoder, item, records)
        file.write(records)
      }
    }),
  )
}

/**
 * Decodes each chunk into its `into` array, which is shared memory. This serves a job in memory.
 */
export function decodeInPlace(disk: Disk, chunks: (Compressed & { into: Uint8Array })[]) {
  return withDecoder((decoder) => {
    for (const item of chunks) decode(disk, decoder, item, item.into)
  })
}
