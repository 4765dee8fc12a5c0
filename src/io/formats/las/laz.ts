/** Decodes the chunks of a LAZ file, with laz-perf. */

import { errorAtByte } from '../../errors.js'
import type { ReadJob } from '../../source.js'
import { allocateBytes, viewOf } from '../bytes/text.js'
import { type Chunk, readChunks } from './chunks.js'
import { isExtended, standardSize } from './fields.js'
import type { Header } from './header.js'
import type { FileBytes } from './vlr.js'

/** The part of laz-perf's module that is used here. */
interface LazPerf {
  HEAPU8: Uint8Array
  _malloc(size: number): number
  _free(pointer: number): void
  ChunkDecoder: new () => ChunkDecoder
}

interface ChunkDecoder {
  open(pointFormat: number, pointSize: number, pointer: number): void
  getPoint(pointer: number): void
  delete(): void
  /** The decoder's address in the module's memory. */
  $$: { ptr: number }
}

/** Points are decoded in the module's memory, and copied out this many bytes at a time. */
const BATCH_BYTES = 1 << 16

/**
 * Decodes any number of chunks and files. Its memory never shrinks. Do not reuse it after an error.
 */
export class LazDecoder {
  readonly #module: LazPerf

  constructor(module: LazPerf) {
    this.#module = module
  }

  /** Fills the start of `into` with the chunk's records, as a LAS file would hold them. */
  decode(header: Header, chunk: Chunk, bytes: Uint8Array, into: Uint8Array): void {
    const { start, count } = chunk
    const isLayered = isExtended(header.pointFormat)
    const mismatch = `a chunk of ${bytes.length} bytes cannot be ${count} points`
    if (isLayered && countLayered(header, bytes) !== count) throw errorAtByte(start, mismatch)
    let used: number
    try {
      used = this.#decodePoints(header, bytes, into.subarray(0, count * header.pointSize))
    } catch {
      throw errorAtByte(start, 'the compressed data is malformed')
    }
    // LAZ has no checksum, but damage or a wrong count nearly always makes decoding end at the
    // wrong byte.
    if (used !== bytes.length) throw errorAtByte(start, `${mismatch}: the file is damaged`)
  }

  /**
   * Decodes points until `into` is full, and returns the number of compressed bytes that it read.
   */
  #decodePoints({ pointFormat, pointSize }: Header, bytes: Uint8Array, into: Uint8Array): number {
    const module = this.#module
    const batchSize = Math.ceil(BATCH_BYTES / pointSize) * pointSize
    const batch = module._malloc(batchSize + bytes.length)
    if (batch === 0) throw new RangeError('out of memory')
    const input = batch + batchSize
    module.HEAPU8.set(bytes, input)
    const decoder = new module.ChunkDecoder()
    decoder.open(pointFormat, pointSize, input)
    let used = 0
    for (let done = 0; done < into.length && used <= bytes.length; done += batchSize) {
      const end = batch + Math.min(batchSize, into.length - done)
      for (let point = batch; point < end; point += pointSize) decoder.getPoint(point)
      // Decoding may grow the memory, which replaces the view.
      into.set(module.HEAPU8.subarray(batch, end), done)
      used = this.#nextByteOf(decoder) - input
    }
    decoder.delete()
    module._free(batch)
    return used
  }

  /**
   * Returns the address of the next byte that the decoder would read. laz-perf does not know where
   * a chunk ends and has no call for this, so it is read from memory. The decoder points to a
   * decompressor, which points to its state, and the address is the state's third word.
   */
  #nextByteOf(decoder: ChunkDecoder): number {
    const memory = viewOf(this.#module.HEAPU8)
    const follow = (address: number): number => memory.getUint32(address, true)
    return follow(follow(follow(decoder.$$.ptr)) + 8)
  }
}

/**
 * Returns the number of points in a chunk of point format 6 to 8, or 0 if the chunk is truncated.
 *
 * After its first point, such a chunk states its count and the size of each layer. There are nine
 * layers, plus one each for colour, infrared and every extra byte. The sizes are checked here
 * because the decoder allocates memory for them without checking.
 */
function countLayered({ pointFormat, pointSize }: Header, bytes: Uint8Array): number {
  const layers = 9 + (pointFormat - 6) + (pointSize - standardSize(pointFormat))
  const view = viewOf(bytes)
  let size = pointSize + 4 + 4 * layers
  if (size > bytes.length) return 0
  for (let layer = 1; layer <= layers; layer++) size += view.getUint32(pointSize + 4 * layer, true)
  return size <= bytes.length ? view.getUint32(pointSize, true) : 0
}

/** Loads laz-perf. If that fails, the error gives the cause and the remedy that fits it. */
export async function startDecoder(lazWasmUrl?: string | URL): Promise<LazDecoder> {
  try {
    return new LazDecoder(await loadLazPerf(lazWasmUrl))
  } catch (cause) {
    // Emscripten wraps the cause in "Aborted(...)", and adds advice for those who compile it.
    const reason = String((cause as Error | undefined)?.message ?? cause)
      .replace(/^Aborted\((.*)\)(\. Build with .*)?$/s, '$1')
      .replace(/\s+/g, ' ')
    const remedy = remedyFor(reason, lazWasmUrl)
    throw new Error(`the LAZ decoder did not load (${reason}): ${remedy}`, { cause })
  }
}

function remedyFor(reason: string, lazWasmUrl?: string | URL): string {
  if (typeof WebAssembly !== 'object' || /disallowed|Content Security|\bCSP\b/i.test(reason)) {
    return "it needs WebAssembly, which a page's security policy allows with 'wasm-unsafe-eval'"
  }
  if (/Cannot find (module|package)|dynamically imported/i.test(reason)) {
    return 'check that the package laz-perf is installed, and is deployed with your code'
  }
  if (lazWasmUrl !== undefined) return 'check that the `lazWasmUrl` option leads to laz-perf.wasm'
  if (!reason.includes('ENOENT')) {
    return 'serve laz-perf/lib/web/laz-perf.wasm, and give its address as the `lazWasmUrl` option'
  }
  return (
    'a bundler has probably moved laz-perf away from its laz-perf.wasm. Keep it out of the bundle ' +
    "(in Next.js, add serverExternalPackages: ['laz-perf'] to next.config), " +
    'or give the path of that file as the `lazWasmUrl` option'
  )
}

/**
 * On Node, laz-perf adds listeners to the process that would change how every uncaught error ends
 * the program. This function removes them again.
 */
async function loadLazPerf(lazWasmUrl?: string | URL): Promise<LazPerf> {
  const { createLazPerf } = (await import('laz-perf')).default
  const host: NodeJS.EventEmitter | undefined = globalThis.process
  const events = ['uncaughtException', 'unhandledRejection']
  const before = events.map((event) => host?.listeners?.(event))
  const starting = createLazPerf({
    printErr: () => {},
    ...(lazWasmUrl !== undefined && { locateFile: () => String(lazWasmUrl) }),
  })
  for (const [i, event] of events.entries()) {
    for (const listener of host?.listeners?.(event) ?? []) {
      if (!before[i]?.includes(listener)) host.off(event, listener as () => void)
    }
  }
  return (await starting) as unknown as LazPerf
}

/** Decompresses all the point records of a LAZ file. */
export async function decompressPoints(file: FileBytes, header: Header, job: ReadJob) {
  const chunks = readChunks(file, header, job.warn)
  const points = allocateBytes(header.count * header.pointSize, 'the decompressed points')
  if (chunks.length === 0) return points
  const decoder = await startDecoder(job.lazWasmUrl)
  let at = 0
  for (const chunk of chunks) {
    job.progress(at / points.length)
    decoder.decode(header, chunk, file.read(chunk.start, chunk.end), points.subarray(at))
    at += chunk.count * header.pointSize
  }
  return points
}
