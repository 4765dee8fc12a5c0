/**
 * Renumbers textures and materials in a union. Faces refer to them by numbers that start at 0 in
 * each file.
 */

import type { Draft, WriteJob } from '../../draft.js'
import { faceCount } from '../../faces.js'
import type { Value } from '../bytes/scalars.js'
import type { Member } from './elements.js'
import { commentsOf } from './header.js'
import { isPly } from './read.js'

/** A property of faces whose values change when files are joined. */
export interface Renumbering {
  name: string
  /** Maps a face's old number, if it had one, to its new number. -1 means none. */
  renumber(file: number, number?: Value): number
}

/**
 * Returns the image that a `TextureFile` comment names, as MeshLab and similar programs write it.
 */
export const textureIn = (comment: string): string | undefined =>
  /^comment\s+TextureFile\s+(.+)/i.exec(comment)?.[1]

const hasProperty = (element: Member['element'] | undefined, wanted: string): boolean =>
  element?.properties.some(({ name }) => name === wanted) ?? false

/** Renumbers `texnumber`. The output lists the first file's textures, then each new name once. */
export function textureNumbers({ sources }: Draft, { warn }: WriteJob): Renumbering[] {
  const own = sources.map((source) =>
    isPly(source) ? commentsOf(source.header).flatMap((line) => textureIn(line) ?? []) : [],
  )
  const all = [...(own[0] ?? []), ...new Set(own.flat().filter((name) => !own[0].includes(name)))]
  const numbers = own.map((names, file) =>
    names.map((name, i) => (file === 0 ? i : all.indexOf(name))),
  )
  const changes = (file: number): boolean =>
    numbers[file].length === 0 ? all.length > 0 : numbers[file].some((number, i) => number !== i)
  if (!sources.some((_, file) => changes(file))) return []

  const mapsByVertex = sources.some(
    (source, file) =>
      own[file].length > 0 && isPly(source) && !hasProperty(source.face, 'texcoord'),
  )
  if (mapsByVertex) {
    warn('the files differ in their textures, and most programs will show the first one on all')
  }
  if (!sources.some(({ faces }, file) => faceCount(faces) > 0 && changes(file))) return []
  return [
    { name: 'texnumber', renumber: (file, number = 0) => numbers[file][Number(number)] ?? -1 },
  ]
}

/**
 * Renumbers `material_index`. `materials` are the elements that form the output's list, in order.
 */
export function materialNumbers(
  { sources }: Draft,
  materials: Member[],
  job: WriteJob,
): Renumbering[] {
  if (sources.length === 1 || materials.length === 0) return []
  const name = 'material_index'
  const firstNumbers = new Map<number, number>()
  let count = 0
  for (const { file, element } of materials) {
    firstNumbers.set(file, count)
    count += element.count
  }
  const files = sources.filter(isPly)
  if (files.some(({ vertex }) => hasProperty(vertex, name))) {
    job.warn(`the "${name}" of a vertex still counts through its own file's materials`)
  }
  if (!files.some(({ face }) => hasProperty(face, name))) return []
  const renumber = (file: number, number: Value = -1): number => {
    const first = firstNumbers.get(file)
    return first === undefined || number < 0 ? -1 : first + Number(number)
  }
  return [{ name, renumber }]
}
