/** A material, a group and the like hold for all that follows, even in the next file of a union. */

import { quote } from '../../errors.js'
import { uniqueNamer } from '../../source.js'
import type { Output } from '../bytes/output.js'
import type { ObjSource } from './read.js'

/** Keeps one file's settings off the faces of the next. */
export class Settings {
  /** For each keyword, what undoes it. */
  private readonly defaults: Map<string, string>
  private readonly inForce = new Set<string>()
  /** Those in force that an earlier file set. */
  private inherited = new Set<string>()

  constructor(files: ObjSource[]) {
    const unusedMaterial = uniqueNamer(files.flatMap(({ materials }) => materials))('default')
    this.defaults = new Map([
      ['o', 'default'],
      ['g', 'default'],
      ['s', 'off'],
      ['usemtl', unusedMaterial],
    ])
  }

  startFile(): void {
    this.inherited = new Set(this.inForce)
  }

  see(keyword: string): void {
    if (!this.defaults.has(keyword)) return
    this.inForce.add(keyword)
    this.inherited.delete(keyword)
  }

  /** Comes before each face or line that is written. */
  undoInherited(out: Output): void {
    if (this.inherited.size === 0) return
    for (const [keyword, value] of this.defaults) {
      if (!this.inherited.delete(keyword)) continue
      this.inForce.delete(keyword)
      out.line(`${keyword} ${value}`)
    }
  }
}

/** A material's name is looked up in all the libraries of a file, and those are not ours to change. */
export function warnOfClashes(files: ObjSource[], warn: (message: string) => void): void {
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
