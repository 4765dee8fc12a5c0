import type { Faces } from '../../cloud.js'
import { COLOR } from '../../colors.js'
import { FormatError } from '../../errors.js'
import { type Attributes, PROGRESS_MASK, present, type ReadJob, type Source } from '../../source.js'
import { identity, NumberList } from '../bytes/lists.js'
import { type Records, spannedRecords, startOf } from '../bytes/records.js'
import { lineNumber } from '../bytes/scanner.js'
import { atPaint, paintAttributes, readPaint } from './paint.js'
import { ELEMENTS, LIST_ATTRIBUTES, LISTS, resolve, Statements } from './statements.js'

export interface ObjSource extends Source {
  kind: 'obj'
  bytes: Uint8Array
  /** The lines of `v`, `vt` and `vn`. */
  lists: Records[]
  /**
   * For `vt` and `vn`: the entry of each vertex, or -1. It is undefined if some vertex has several.
   */
  entries: (Int32Array | undefined)[]
  /** For each list: whether no face names its entries, and it has exactly one for each vertex. */
  pairsByOrder: boolean[]
  /** Whether any `v` line has a colour. */
  hasColors: boolean
  /** The polypaint, if there is an entry for every vertex. */
  paint?: Uint32Array
  /** Whether the colour attributes come from the polypaint, and not from the `v` lines. */
  isPainted: boolean
  /** The names on the file's `usemtl` lines. `libraries` has those on its `mtllib` lines. */
  materials: string[]
  libraries: string[]
}

/** The most distinct keywords to remember. The format has fewer, so only junk reaches the limit. */
const MAX_KEYWORDS = 100

export function readObj(bytes: Uint8Array, job: ReadJob): ObjSource {
  const scanner = new Statements(bytes)
  const positions = new NumberList(Float64Array)
  const spans = LISTS.map(() => new NumberList(Uint32Array))
  // For each list, the entry that each face corner names. For `vt` and `vn` it is the entry plus
  // one, 0 means none, and the list ends at the last corner that names one.
  const corners = LISTS.map(() => new NumberList(Uint32Array))
  const offsets = new NumberList(Uint32Array)
  // A corner may name an entry that comes later, so the highest ones are checked at the end.
  const highest = LISTS.map(() => ({ rank: -1, written: 0, at: 0 }))
  const keywords = new Set<string>()
  const vertexSizes = new Set<number>()
  const shortFaces = { count: 0, firstAt: 0 }
  const painted = new NumberList(Uint32Array)
  const named = { usemtl: new Set<string>(), mtllib: new Set<string>() }

  const readCorner = (isFace: boolean): void => {
    const place = corners[0].length
    for (let list = 0; list < 3; list++) {
      const written = scanner.corner[list]
      if (written === 0) continue
      const entry = resolve(written, spans[list].length / 2)
      if (entry < 0 && list === 0)
        throw scanner.error(`${written} counts back past the first v line`)
      const rank = entry < 0 ? Infinity : entry
      if (rank > highest[list].rank) highest[list] = { rank, written, at: scanner.at }
      if (!isFace || entry < 0) continue
      while (corners[list].length < place) corners[list].push(0)
      corners[list].push(list === 0 ? entry : entry + 1)
    }
  }

  offsets.push(0)
  for (let line = 0; !scanner.atEnd(); line++) {
    const start = scanner.at
    if ((line & PROGRESS_MASK) === 0) job.progress(start / bytes.length)
    const keyword = scanner.keyword()
    const list = LISTS.indexOf(keyword)
    if (list === 0) {
      for (let axis = 0; axis < 3; axis++) positions.push(scanner.number())
      let size = 3
      for (; scanner.more(); size++) scanner.number()
      vertexSizes.add(size)
    } else if (ELEMENTS.has(keyword)) {
      for (let n = ELEMENTS.get(keyword) ?? 0; n > 0; n--) scanner.number()
      while (scanner.nextCorner()) readCorner(keyword === 'f')
      if (keyword === 'f') {
        const size = corners[0].length - offsets.last()
        // A short face at the very end, with no line end after it, means that the file was
        // truncated.
        if (size < 3 && scanner.atEnd()) {
          throw scanner.error(`a face needs three corners, and this has ${size}`)
        }
        if (size < 3 && shortFaces.count++ === 0) shortFaces.firstAt = start
        offsets.push(corners[0].length)
      }
    }
    if (keyword === '' && !scanner.atLineEnd()) {
      if (!atPaint(scanner) || !readPaint(scanner, painted)) keywords.add('#')
    } else if (keywords.size < MAX_KEYWORDS) keywords.add(keyword)
    const rest = scanner.at
    scanner.finish()
    if (keyword === 'usemtl' || keyword === 'mtllib') named[keyword].add(scanner.text(rest).trim())
    spans[list]?.push(start)
    spans[list]?.push(scanner.at)
  }

  const lists = spans.map((list) => spannedRecords(bytes, list.toArray(), 0, bytes.length))
  const hasValidReferences = highest.map(({ rank, written, at }, list) => {
    if (rank < lists[list].count) return true
    const cause = `there is no ${LISTS[list]} ${written} of ${lists[list].count}`
    if (list === 0) throw scanner.error(cause, at)
    job.warn(`line ${lineNumber(bytes, at)}: ${cause}, so such corners are read without one`)
    return false
  })
  if (shortFaces.count > 0) {
    const others = shortFaces.count > 1 ? `, like ${shortFaces.count - 1} more` : ''
    const line = lineNumber(bytes, shortFaces.firstAt)
    job.warn(`line ${line}: this face has fewer than three corners${others}`)
  }
  const { count } = lists[0]
  const paint = painted.length === count && count > 0 ? painted.toArray() : undefined
  if (!paint && painted.length > 0) {
    job.warn(`ignored the #MRGB colours, since there are ${painted.length} for ${count} vertices`)
  }
  const isPainted = paint !== undefined && Math.max(...vertexSizes) < 6
  const has = (...names: string[]): boolean => names.some((name) => keywords.has(name))
  if (count === 0) {
    const isKnown = (keyword: string): boolean => /^(|#|[ogs]|v[tn]|mtllib|usemtl)$/.test(keyword)
    if (![...keywords].every(isKnown)) throw new FormatError('not an OBJ file: it has no v line')
    job.warn('the file holds no data')
  }
  const faces =
    offsets.length > 1 ? { indices: corners[0].toArray(), offsets: offsets.toArray() } : undefined
  const pairsByOrder = lists.map(
    (records, list) =>
      list > 0 && count > 0 && records.count === count && corners[list].length === 0,
  )
  const entries = lists.map((_, list) => {
    if (list === 0 || !hasValidReferences[list]) return undefined
    if (pairsByOrder[list]) return new Int32Array(identity(count))
    return faces && entriesOfVertices(count, corners[list].toArray(), faces)
  })
  const attributes = (): Attributes => {
    const own = readAttributes(bytes, lists, entries, vertexSizes)
    return isPainted ? new Map([...paintAttributes(paint), ...own]) : own
  }
  return {
    kind: 'obj',
    format: 'obj',
    count,
    positions: positions.toArray(),
    faces,
    isText: true,
    attributes,
    attributeNames: () => [...attributes().keys()],
    extras: present({
      comments: has('#'),
      '#MRGB colours': painted.length > 0 && !isPainted,
      'texture coordinates': has('vt') && !entries[1],
      normals: has('vn') && !entries[2],
      groups: has('g', 'o', 's'),
      materials: has('mtllib', 'usemtl'),
      'lines and curves': has('l', 'p', 'curv', 'surf'),
    }),
    bytes,
    lists,
    entries,
    pairsByOrder,
    hasColors: Math.max(...vertexSizes) >= 6,
    paint,
    isPainted,
    materials: [...named.usemtl],
    libraries: [...named.mtllib],
  }
}

/**
 * Finds each vertex's `vt` or `vn` entry. Returns undefined unless all its corners agree on one.
 */
function entriesOfVertices(count: number, corners: Uint32Array, faces: Faces) {
  if (corners.length < faces.indices.length || corners.includes(0)) return undefined
  const entries = new Int32Array(count).fill(-1)
  const agrees = faces.indices.every((vertex, corner) => {
    if (entries[vertex] < 0) entries[vertex] = corners[corner] - 1
    return entries[vertex] === corners[corner] - 1
  })
  return agrees ? entries : undefined
}

function readAttributes(
  bytes: Uint8Array,
  lists: Records[],
  entries: ObjSource['entries'],
  vertexSizes: Set<number>,
): Attributes {
  const scanner = new Statements(bytes)
  const attributes: Attributes = new Map()
  const { count } = lists[0]
  const columns = (names: string[], fallback: number): Float64Array[] =>
    names.map((name) => {
      const array = new Float64Array(count).fill(fallback)
      attributes.set(name, { array, itemSize: 1 })
      return array
    })
  const numbersOf = (list: number, entry: number): number[] => {
    const numbers: number[] = []
    scanner.at = startOf(lists[list], entry)
    for (scanner.keyword(); scanner.more(); ) numbers.push(scanner.numberOrNaN())
    return numbers
  }

  // After x, y and z, a line may have a weight or, by a common extension, a colour.
  const longest = Math.max(...vertexSizes)
  const weight = columns(vertexSizes.has(4) ? ['w'] : [], 1)
  const color = columns([...COLOR, 'alpha'].slice(0, longest >= 6 ? longest - 3 : 0), Number.NaN)
  for (let vertex = 0; vertex < count && longest > 3; vertex++) {
    const rest = numbersOf(0, vertex).slice(3)
    const arrays = rest.length === 1 ? weight : color
    for (let i = 0; i < arrays.length && i < rest.length; i++) arrays[i][vertex] = rest[i]
  }
  entries.forEach((entryOf, list) => {
    const arrays = columns(entryOf ? LIST_ATTRIBUTES[list] : [], 0)
    entryOf?.forEach((entry, vertex) => {
      const numbers = entry < 0 ? [] : numbersOf(list, entry)
      for (let i = 0; i < arrays.length; i++) arrays[i][vertex] = numbers[i] ?? 0
    })
  })
  return attributes
}
