/** In OBJ, a material, group, object or smoothing setting applies to everything that follows it. */

import { quote, type Warn } from '../../errors.js'
import { uniqueNamer } from '../../source.js'
import type { Output } from '../bytes/output.js'
import type { ObjSource } from './read.js'

/** Stops one file's settings from applying to the faces of the next file in a union. */
export class Settings {
  /** For each keyword, the value that resets it. */
  readonly #defaults: Map<string, string>
  readonly #inForce = new Set<string>()
  /** The keywords whose current setting comes from an earlier file. */
  #inherited = new Set<string>()

  constructor(files: ObjSource[]) {
    const unusedMaterial = uniqueNamer(files.flatMap(({ materials }) => materials))('default')
    this.#defaults = new Map([
      ['o', 'default'],
      ['g', 'default'],
      ['s', 'off'],
      ['usemtl', unusedMaterial],
    ])
  }

  startFile(): void {
    this.#inherited = new Set(this.#inForce)
  }

  see(keyword: string): void {
    if (!this.#defaults.has(keyword)) return
    this.#inForce.add(keyword)
    this.#inherited.delete(keyword)
  }

  /** Resets the settings of earlier files. Call it before writing each face or line. */
  undoInherited(out: Output): void {
    if (this.#inherited.size === 0) return
    for (const [keyword, value] of this.#defaults) {
      if (!this.#inherited.delete(keyword)) continue
      this.#inForce.delete(keyword)
      out.line(`${keyword} ${value}`)
    }
  }
}

/**
 * Warns if files use the same material name with different libraries. Readers search all the
 * libraries for a name, and we cannot rename a material because we do not write MTL files.
 */
export function warnOfClashes(files: ObjSource[], warn: Warn): void {
  const librariesOf = new Map<string, string>()
  const clashing = new Set<string>()
  for (const file of files) {
    const libraries = file.libraries.join(' ')
    for (const name of file.materials) {
      if ((librariesOf.get(name) ?? libraries) !== libraries) clashing.add(name)
      librariesOf.set(name, libraries)
    }
  }
  if (clashing.size === 0) return
  const names =
    [...clashing].slice(0, 3).map(quote).join(', ') + (clashing.size > 3 ? ' and more' : '')
  const advice = 'rename one in its OBJ and its MTL file, or all its faces will look alike'
  warn(`material names clash, since different libraries have ${names}: ${advice}`)
}
