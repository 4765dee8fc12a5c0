import { type Draft, sourcesOfKind, type WriteJob } from '../../draft.js'
import { counted } from '../../errors.js'
import { faceCount, verticesOf } from '../../faces.js'
import { each, type Steps } from '../bytes/output.js'
import type { ObjSource } from './read.js'
import { rewrite } from './rewrite.js'
import { spellCorner } from './statements.js'
import { vertexWriter } from './vertices.js'

export function* writeObj(draft: Draft, job: WriteJob): Steps {
  const { faces, rows, faceRows, sources } = draft
  const files = sourcesOfKind<ObjSource>(draft, 'obj')
  const hasOwnFaces = faces ? faceRows !== undefined : files.every((file) => !file.faces)
  if (rows && hasOwnFaces && files.length === sources.length) {
    yield* rewrite(draft, rows, files, job)
    return
  }

  const { out } = job
  const vertices = vertexWriter(draft, job)
  yield* each(draft.count, vertices.write)
  if (!faces) return
  let short = 0
  yield* each(faceCount(faces), (face) => {
    const corners = verticesOf(faces, face)
    if (corners.length < 3) {
      short++
      return
    }
    out.text('f')
    for (const vertex of corners) {
      out.text(
        ` ${spellCorner(vertices.writesList.map((isWritten) => (isWritten ? vertex + 1 : 0)))}`,
      )
    }
    out.line()
  })
  if (short > 0) job.lose(`${counted(short, 'face')} of under three corners`)
}
