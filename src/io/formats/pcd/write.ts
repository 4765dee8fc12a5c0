import { NORMAL, packColor, rename, standardNames } from '../../attributes.js'
import { type Draft, sourcesOfKind, type WriteJob } from '../../draft.js'
import { FormatError } from '../../errors.js'
import { leastSize, type Property } from '../bytes/block.js'
import { columnsFor, sameLayout, writeColumns } from '../bytes/block-writer.js'
import { isIdentity } from '../bytes/lists.js'
import { Output, type Steps } from '../bytes/output.js'
import { copyRecords } from '../bytes/records.js'
import { MAX_BYTES } from '../bytes/text.js'
import { writeCompressed } from './compressed.js'
import { emptyHeader, writeHeader } from './header.js'
import type { PcdSource } from './read.js'

export function* writePcd(draft: Draft, job: WriteJob): Steps {
  const { count, rows } = draft
  const files = sourcesOfKind<PcdSource>(draft, 'pcd')
  const first = files.at(0)
  if (first) job.kept.add(first)
  const header = first?.header ?? emptyHeader()
  const storage = job.encoding ?? header.storage
  const encoding = storage === 'ascii' ? 'ascii' : 'little'
  const body = storage === 'compressed' ? new Output() : job.out

  const canCopy =
    draft.verbatim &&
    files.length === draft.sources.length &&
    storage === header.storage &&
    files.every(({ block }) => sameLayout(block, files[0].block))
  let properties: Property[]
  let records: Steps
  if (first && rows && canCopy) {
    const lists = files.map((file) => file.records)
    properties = first.block.properties
    records = copyRecords(body, lists, rows, encoding === 'ascii')
  } else {
    const isOwn = first && draft.sources.length === 1
    const attributes = isOwn ? draft.attributes() : withPcdNames(draft)
    const columns = columnsFor(draft.positions(), attributes, encoding, first?.block)
    properties = columns
    records = writeColumns(body, count, columns, encoding)
  }
  if (storage === 'compressed' && count * leastSize(properties) > MAX_BYTES) {
    throw new FormatError('compressed PCD holds at most 4 GiB: set the `encoding` option to binary')
  }

  writeHeader(job.out, header, {
    storage,
    count,
    properties: properties === first?.block.properties ? undefined : properties,
    keepsShape: first !== undefined && rows !== undefined && isIdentity(rows, first.count),
  })
  yield* records
  if (storage === 'compressed') writeCompressed(job.out, body.take(), count, properties)
}

function withPcdNames(draft: Draft) {
  const packed = packColor(standardNames(draft.attributes()))
  return rename(packed, NORMAL, ['normal_x', 'normal_y', 'normal_z'])
}
