/** What a file's name says. */

import { basename, extname } from 'node:path'
import type { Format } from '../../io/cloud.js'
import { STANDARD_STREAM } from './job.js'

export { formatOfName } from '../../io/detect.js'

const GZIP = /\.gz$/i

export const isGzipped = (path: string): boolean => GZIP.test(path)

/** The extension that tells the format, which comes before any `.gz`. */
export const extensionOf = (path: string): string => extname(path.replace(GZIP, ''))

/** LAZ is only read. */
export const writtenAs = (format: Format): Format => (format === 'laz' ? 'las' : format)

/** The last part of a path, with the extension of another format. */
export function nameInFormat(path: string, format: Format): string {
  const stem = basename(path.replace(GZIP, ''), extensionOf(path))
  return `${stem}.${format}${GZIP.exec(path)?.[0] ?? ''}`
}

export const inputName = (path: string): string =>
  path === STANDARD_STREAM ? 'standard input' : path

export const outputName = (path: string): string =>
  path === STANDARD_STREAM ? 'standard output' : path
