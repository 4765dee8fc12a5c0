import { open } from 'node:fs/promises'
import { extname } from 'node:path'
import { type Format, formats, type ReadOptions } from '../io/cloud.js'
import { announcedFormat } from '../io/detect.js'
import { allocateBytes, joinBytes, MAX_BYTES } from '../io/formats/bytes/text.js'
import { readSource } from '../io/read.js'
import type { Source } from '../io/source.js'
import { concerning } from './failure.js'
import type { Terminal } from './terminal.js'

/** Well under the 2 GiB that one read can take, and small enough for progress to move. */
const READ_SIZE = 64 << 20

export function formatOfName(path: string): Format | undefined {
  return formats.find((format) => extname(path).toLowerCase() === `.${format}`)
}

export function readInput(path: string, options: ReadOptions, terminal: Terminal): Promise<Source> {
  return concerning(path, async () => {
    const bytes = await readBytes(path, terminal)
    return readSource(bytes, {
      ...options,
      format: options.format ?? announcedFormat(bytes) ?? formatOfName(path),
      warn: (message) => terminal.warn(path, message),
      progress: (fraction) => terminal.progress(`parsing ${path}`, fraction),
    })
  })
}

async function readBytes(path: string, terminal: Terminal): Promise<Uint8Array> {
  const file = await open(path)
  try {
    const stats = await file.stat()
    if (!stats.isFile()) {
      // A pipe has no size to go by.
      const chunks: Uint8Array[] = []
      let size = 0
      for await (const chunk of file.createReadStream({ autoClose: false })) {
        chunks.push(chunk)
        size += chunk.length
        if (size > MAX_BYTES) break
      }
      return joinBytes(chunks)
    }
    terminal.expectBytes(stats.size)
    const bytes = allocateBytes(stats.size, 'the file')
    for (let at = 0; at < bytes.length; ) {
      terminal.progress(`reading ${path}`, at / bytes.length)
      const { bytesRead } = await file.read(bytes.subarray(at, at + READ_SIZE))
      if (bytesRead === 0) return bytes.subarray(0, at)
      at += bytesRead
    }
    return bytes
  } finally {
    await file.close()
  }
}
