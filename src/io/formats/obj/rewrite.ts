/** Rewrites OBJ files line by line, so that groups, materials and comments keep their places. */

import type { Draft, WriteJob } from '../../draft.js'
import { counted, FormatError } from '../../errors.js'
import { verticesOf, weldedCorners } from '../../faces.js'
import { fileFinder, firstRowsOf } from '../../row-lists.js'
import { each, type Steps } from '../bytes/output.js'
import { copyRecord } from '../bytes/records.js'
import { lineEndOf } from '../bytes/scanner.js'
import { chooseListActions, type ListAction } from './list-actions.js'
import { atPaint, writePaint } from './paint.js'
import type { ObjSource } from './read.js'
import { Settings, warnOfClashes } from './settings.js'
import { ELEMENTS, LISTS, resolve, Statements, spellCorner } from './statements.js'
import type { VertexWriter } from './vertices.js'

type KeptCorner = [corner: number, place: number]

const STATEMENTS_PER_STEP = 4096

export function* rewrite(
  draft: Draft,
  rows: Uint32Array,
  files: ObjSource[],
  job: WriteJob,
): Steps {
  const rewriter = new Rewriter(draft, rows, files, job)
  job.out.lineEnd = lineEndOf(files[0].bytes)
  for (const file of files) {
    job.kept.add(file)
    yield* rewriter.rewriteFile(file)
  }
  warnOfClashes(files, job.warn)
  if (rewriter.brokenLines > 0) {
    job.lose(`${counted(rewriter.brokenLines, 'line')} of removed points`)
  }
}

class Rewriter {
  brokenLines = 0
  readonly #draft: Draft
  readonly #rows: Uint32Array
  readonly #job: WriteJob
  readonly #files: ObjSource[]
  readonly #firstRows: number[]
  readonly #fileOf: (row: number) => number
  readonly #settings: Settings
  readonly #vertices?: VertexWriter
  readonly #listActions: ListAction[]
  readonly #paintAction: ListAction
  /**
   * If the vertices keep their order, each stays on its line. Otherwise all go where the first was.
   */
  readonly #isInOrder: boolean
  /**
   * These count each list's entries: in earlier files, so far in this file, and so far in the
   * output.
   */
  readonly #before = [0, 0, 0]
  readonly #seen = [0, 0, 0]
  readonly #written = [0, 0, 0]
  #painted = 0
  #facesSeen = 0
  #facesWritten = 0

  constructor(draft: Draft, rows: Uint32Array, files: ObjSource[], job: WriteJob) {
    this.#draft = draft
    this.#rows = rows
    this.#job = job
    this.#files = files
    this.#firstRows = firstRowsOf(files)
    this.#fileOf = fileFinder(this.#firstRows)
    this.#settings = new Settings(files)
    this.#isInOrder = rows.every((row, place) => place === 0 || row >= rows[place - 1])
    const { vertices, lists, paint } = chooseListActions(draft, rows, files, job)
    this.#vertices = vertices
    this.#listActions = lists
    this.#paintAction = paint
  }

  *rewriteFile(file: ObjSource): Steps {
    const { out } = this.#job
    const scanner = new Statements(file.bytes)
    this.#settings.startFile()
    for (let statement = 1; !scanner.atEnd(); statement++) {
      const start = scanner.at
      const keyword = scanner.keyword()
      const list = LISTS.indexOf(keyword)
      const isElement = ELEMENTS.has(keyword)
      const isPaint = keyword === '' && this.#paintAction !== 'copied' && atPaint(scanner)
      const replacement = isElement ? this.#renumber(keyword, scanner, file) : undefined
      scanner.finish()
      this.#settings.see(keyword)
      if (list >= 0) this.#seen[list]++
      if (isPaint) {
        if (this.#paintAction === 'dropped' && !file.isPainted) this.#job.lose('#MRGB colours')
        this.#writePendingPaint()
      } else if (list >= 0 && this.#listActions[list] !== 'copied') {
        // A vertex that is written from its values also writes its own `vt` and `vn` lines.
        const due = list === 0 || !this.#vertices ? this.#entriesToWrite(list) : 0
        if (due > 1) yield* each(due, () => this.#writeEntry(list))
        else if (due === 1) this.#writeEntry(list)
      } else if (replacement !== '') {
        out.finishLine()
        if (isElement) this.#settings.undoInherited(out)
        if (replacement) out.line(replacement)
        else out.copy(file.lists[0].view, start, scanner.at)
        if (list >= 0) this.#written[list]++
      }
      if (statement % STATEMENTS_PER_STEP === 0) yield scanner.at / file.bytes.length
    }
    this.#writePendingPaint()
    for (let list = 0; list < 3; list++) this.#before[list] += this.#seen[list]
    this.#seen.fill(0)
  }

  /** Returns how many entries to write in place of the line that was just read. */
  #entriesToWrite(list: number): number {
    const rows = this.#rows
    let end = this.#isInOrder ? this.#written[list] : rows.length
    while (end < rows.length && rows[end] < this.#before[list] + this.#seen[list]) end++
    return end - this.#written[list]
  }

  #writeEntry(list: number): void {
    const place = this.#written[list]++
    if (this.#vertices) {
      this.#vertices.write(place)
      return
    }
    this.#job.out.finishLine()
    const row = this.#rows[place]
    const file = this.#fileOf(row)
    copyRecord(this.#job.out, this.#files[file].lists[list], row - this.#firstRows[file])
  }

  /** Writes the polypaint of the vertices that have been written since the previous call. */
  #writePendingPaint(): void {
    if (this.#paintAction !== 'follows') return
    const entries = this.#rows.subarray(this.#painted, this.#written[0]).map((row) => {
      const file = this.#fileOf(row)
      return (this.#files[file].paint as Uint32Array)[row - this.#firstRows[file]]
    })
    writePaint(this.#job.out, entries)
    this.#painted = this.#written[0]
  }

  /**
   * Renumbers a statement. Returns undefined if it needs no change, and '' if it must be removed.
   */
  #renumber(keyword: string, scanner: Statements, file: ObjSource): string | undefined {
    const words = [keyword]
    for (let n = ELEMENTS.get(keyword) ?? 0; n > 0; n--) words.push(scanner.word())
    const corners: number[][] = []
    while (scanner.nextCorner()) corners.push([...scanner.corner])
    const places = corners.map(
      ([v]) => this.#draft.places()[this.#before[0] + resolve(v, this.#seen[0])],
    )
    const kept =
      keyword === 'f' ? this.#keptFaceCorners(places) : this.#keptOtherCorners(keyword, places)
    if (kept.length === 0 && corners.length > 0) return ''

    let hasChanged = kept.length < corners.length
    // A reference to a missing entry could come to name another file's entry. Readers expect a
    // reference at every corner or at none, so all of this statement's are removed.
    for (let list = 1; list < 3; list++) {
      const isMissing = (corner: number[]): boolean => {
        const entry = resolve(corner[list], this.#seen[list])
        return corner[list] !== 0 && (entry < 0 || entry >= file.lists[list].count)
      }
      if (!corners.some(isMissing)) continue
      for (const corner of corners) corner[list] = 0
      hasChanged = true
    }
    for (const [corner, place] of kept) {
      const now = corners[corner].map((written, list) =>
        written !== 0 || (keyword === 'f' && this.#vertices?.writesList[list])
          ? this.#reference(list, written, place)
          : 0,
      )
      hasChanged ||= now.some((written, list) => written !== corners[corner][list])
      words.push(spellCorner(now))
    }
    return hasChanged ? words.join(' ') : undefined
  }

  #keptFaceCorners(places: number[]): KeptCorner[] {
    const { faces, faceRows } = this.#draft
    if (faceRows?.[this.#facesWritten] !== this.#facesSeen++ || !faces) return []
    const vertices = verticesOf(faces, this.#facesWritten++)
    const corners = vertices.length < places.length ? weldedCorners(places) : undefined
    return vertices.map((place, i) => [corners?.[i] ?? i, place])
  }

  /**
   * A `p` statement just loses its removed points. A line is dropped whole, and a curve is refused.
   */
  #keptOtherCorners(keyword: string, places: number[]): KeptCorner[] {
    const kept = [...places.entries()].filter(([, place]) => place >= 0)
    if (kept.length === places.length || keyword === 'p') return kept
    if (keyword !== 'l') {
      throw new FormatError('a free-form curve or surface would lose a control point')
    }
    this.brokenLines++
    return []
  }

  /**
   * Returns a corner's new reference into one list. It keeps the old number if that is still right.
   */
  #reference(list: number, written: number, place: number): number {
    const action = this.#listActions[list]
    if (action === 'dropped') return 0
    const entry =
      action === 'follows' ? place : this.#before[list] + resolve(written, this.#seen[list])
    const count = this.#written[this.#vertices && action === 'follows' ? 0 : list]
    return resolve(written, count) === entry ? written : entry + 1
  }
}
