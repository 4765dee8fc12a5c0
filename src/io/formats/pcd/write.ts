import { declaredAttributes, NORMAL, rename, standardAttributes } from '../../attributes.js'
import { withEvidentRange } from '../../color-range.js'
import { packColor, roundColors } from '../../colors.js'
import { type Draft, keepsItsPoints, sourcesOfKind, type WriteJob } from '../../draft.js'
import { FormatError } from '../../errors.js'
import { warnOfNoData } from '../../no-data.js'
import type { Attributes } from '../../source.js'
import { axesOf, type Block, type Encoding, leastSize, type Property } from '../bytes/block.js'
import { canCopyRecords, columnsFor, writeColumns } from '../bytes/block-writer.js'
import { Output, type Steps } from '../bytes/output.js'
import { coordinatesFor, float32Error } from '../bytes/precision.js'
import { copyRecords } from '../bytes/records.js'
import { holdsAll, scalars } from '../bytes/scalars.js'
import { MAX_BYTES } from '../bytes/text.js'
import { writeCompressed } from './compressed.js'
import { emptyHeader, writeHeader } from './header.js'
import { DEFAULT_VIEWPOINT, type PcdSource } from './read.js'

const PCD_NORMAL = ['normal_x', 'normal_y', 'normal_z']

export function* writePcd(draft: Draft, job: WriteJob): Steps {
  const { count, rows } = draft
  const files = sourcesOfKind<PcdSource>(draft, 'pcd')
  const first = files.at(0)
  if (first) job.kept.add(first)
  if (first) warnOfViewpoints(first, draft, job)
  const header = first?.header ?? emptyHeader()
  const storage = job.encoding ?? header.storage
  const encoding = storage === 'ascii' ? 'ascii' : 'little'
  const body = storage === 'compressed' ? new Output() : job.out

  const blocks = files.map(({ block }) => block)
  let properties: Property[]
  let records: Steps
  if (first && rows && storage === header.storage && canCopyRecords(draft, blocks, job)) {
    const lists = files.map((file) => file.records)
    properties = first.block.properties
    records = copyRecords(body, lists, rows, encoding === 'ascii')
  } else {
    const columns = pcdColumns(draft, encoding, first?.block, job)
    properties = columns
    records = writeColumns(body, count, columns, encoding)
  }
  if (storage === 'compressed' && count * leastSize(properties) > MAX_BYTES) {
    throw new FormatError('compressed PCD holds at most 4 GiB: set the `encoding` option to binary')
  }

  writeHeader(job.out, header, {
    storage,
    count: draft.whole?.count ?? count,
    properties: properties === first?.block.properties ? undefined : properties,
    keepsShape: first !== undefined && keepsItsPoints(draft),
  })
  yield* records
  if (storage === 'compressed') writeCompressed(job.out, body.take(), count, properties)
}

/**
 * Warns if the viewpoints differ. A PCD file states only one, which then applies to every point.
 */
function warnOfViewpoints(first: PcdSource, { sources }: Draft, { warn }: WriteJob): void {
  const viewpoints = sources.map(
    (source) => (source as Partial<PcdSource>).viewpoint ?? DEFAULT_VIEWPOINT,
  )
  if (viewpoints.every((viewpoint) => viewpoint === first.viewpoint)) return
  warn(
    `the files have different viewpoints, and the first (${first.viewpoint}) now covers all the points`,
  )
}

/**
 * Chooses the columns. PCL and Open3D need float32 coordinates and normals, so it prefers float32.
 */
function pcdColumns(draft: Draft, encoding: Encoding, original: Block | undefined, job: WriteJob) {
  const { sources, count } = draft
  const named = original && sources.length === 1 ? declaredAttributes(draft) : asPcd(draft, job)
  const attributes = job.colors === 'as-read' ? named : withEvidentRange(named)
  warnOfNoData(attributes, job)
  for (const name of PCD_NORMAL) {
    const normal = attributes.get(name)
    if (!(normal?.array instanceof Float64Array)) continue
    if (job.precision === 'single')
      attributes.set(name, { ...normal, array: new Float32Array(normal.array) })
    else if (!original && sources.length > 0) attributes.set(name, { ...normal, isSingle: true })
  }
  const coordinates = coordinatesFor(draft, job)
  if (!original && count > 0 && holdsAll(scalars.float32, coordinates.array)) {
    coordinates.type ??= scalars.float32
  }
  const columns = columnsFor(coordinates, attributes, encoding, original)
  const doubles = doublesAmong(columns)
  if (
    doubles &&
    count > 0 &&
    !job.precision &&
    doubles !== doublesAmong(original?.properties ?? [])
  ) {
    const error = Number(float32Error(coordinates.array).toPrecision(2))
    const cost = error > 0 ? `, which moves points by up to ${error} along an axis` : ''
    const advice = `set the \`precision\` option to single to round them${cost}`
    job.warn(`wrote the ${doubles} as doubles, which PCL and Open3D may read as zeros: ${advice}`)
  }
  return columns
}

function doublesAmong(properties: Property[]): 'coordinates' | 'normals' | undefined {
  const isDouble = (property?: Property): boolean => property?.type === scalars.float64
  if (axesOf(properties).some(isDouble)) return 'coordinates'
  return properties.some((p) => PCD_NORMAL.includes(p.name) && isDouble(p)) ? 'normals' : undefined
}

function asPcd(draft: Draft, job: WriteJob): Attributes {
  return rename(packColor(standardAttributes(draft, job, roundColors)), NORMAL, PCD_NORMAL)
}
