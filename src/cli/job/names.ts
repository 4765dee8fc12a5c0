/** Helpers for file names, extensions and the names that messages use. */

import { basename, extname } from 'node:path'
import type { Format } from '../../io/cloud.js'
import { STANDARD_STREAM } from './job.js'

export { formatOfName } from '../../io/detect.js'

const GZIP = /\.gz$/i

export const isGzipped = (path: string): boolean => GZIP.test(path)

/** Returns the extension that gives the format, such as `.ply` for `scan.ply.gz`. */
export const extensionOf = (path: string): string => extname(path.replace(GZIP, ''))

/**
 * Returns the format in which an input is written back. LAZ cannot be written, so it becomes LAS.
 */
export const writtenAs = (format: Format): Format => (format === 'laz' ? 'las' : format)

/** Returns a path's file name with the extension of `format`, and keeps any `.gz`. */
export function nameInFormat(path: string, format: Format): string {
  const stem = basename(path.replace(GZIP, ''), extensionOf(path))
  return `${stem}.${format}${GZIP.exec(path)?.[0] ?? ''}`
}

export const inputName = (path: string): string =>
  path === STANDARD_STREAM ? 'standard input' : path

export const outputName = (path: string): string =>
  path === STANDARD_STREAM ? 'standard output' : path
