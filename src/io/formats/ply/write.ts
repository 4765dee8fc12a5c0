import { declaredAttributes, splitItems, standardAttributes } from '../../attributes.js'
import { mixColorRanges, withEvidentRange } from '../../color-range.js'
import { joinedInBytes, narrowColors } from '../../colors.js'
import type { Draft, WriteJob } from '../../draft.js'
import { ownerPrefix, quote } from '../../errors.js'
import { faceCount } from '../../faces.js'
import { warnOfNoData } from '../../no-data.js'
import type { Attributes } from '../../source.js'
import type { Encoding } from '../bytes/block.js'
import { canCopyRecords, columnsFor, sameProperties, writeColumns } from '../bytes/block-writer.js'
import { isIdentity } from '../bytes/lists.js'
import type { Steps } from '../bytes/output.js'
import { coordinatesFor } from '../bytes/precision.js'
import { copyRecords } from '../bytes/records.js'
import { holdsAll, scalarOf, scalars } from '../bytes/scalars.js'
import { type Member, otherElement, type Part } from './elements.js'
import { facePart } from './faces.js'
import { commentsOf, emptyHeader, writeHeader } from './header.js'
import { faceProperties, isPly, type PlySource, refersToVertices, vertexLists } from './read.js'
import {
  headerWithWidth,
  isCamera,
  isRangeGrid,
  keepsRangeGrid,
  newWidth,
  samePose,
  statesSize,
} from './scan-size.js'
import { materialNumbers, textureIn, textureNumbers } from './surfaces.js'
import { warnOfNeighborLists } from './vertex-numbers.js'

export function* writePly(draft: Draft, job: WriteJob): Steps {
  // The output uses the first file's header. If that file is not PLY, only values are kept from any
  // file.
  const files = isPly(draft.sources[0]) ? draft.sources.filter(isPly) : []
  const first = files.at(0)
  for (const file of files) job.kept.add(file)
  const width = newWidth(draft)
  const original = first?.header ?? emptyHeader()
  const header = width === undefined ? original : headerWithWidth(original, width)
  const binary = header.encoding === 'big' ? 'big' : 'little'
  const encoding = job.encoding === 'binary' ? binary : job.encoding ? 'ascii' : header.encoding

  const keepsStrips = first?.strips !== undefined && canKeepStrips(draft, first)
  const groups = first ? groupElements(draft, keepsStrips, job) : []
  const materials = groups.find(([{ element }]) => element.name === 'material') ?? []
  const renumberings = first
    ? [...textureNumbers(draft, job), ...materialNumbers(draft, materials, job)]
    : []
  const vertices = vertexPart(draft, files, encoding, job)
  const faces = facePart(draft, { encoding, keepsStrips, renumberings }, job)
  const others = new Map(
    groups.map((members) => [members[0].element, otherElement(draft, members, encoding, job)]),
  )

  const parts = (first?.elements ?? []).map((element) => {
    if (element === first?.vertex) return vertices
    return element === first?.face ? faces : others.get(element)
  })
  for (const added of [vertices, faces, ...others.values()]) {
    if (!parts.includes(added)) parts.push(added)
  }
  writeHeader(job.out, header, encoding, parts, addedComments(files))
  for (const part of parts) if (part) yield* part.write()
}

/**
 * Whether strips can stay strips: they must keep every vertex and triangle, and not be in a union.
 */
function canKeepStrips(draft: Draft, { faces, strips }: PlySource): boolean {
  const { sources, faceRows = new Uint32Array(), rows } = draft
  return (
    sources.length === 1 &&
    rows !== undefined &&
    faceCount(draft.faces) === faceCount(faces) &&
    isIdentity(faceRows, faceCount(faces)) &&
    (strips?.count === 0 || !draft.places().includes(-1)) &&
    strips?.properties.some((list) => refersToVertices(list) && list.type.min < 0) === true
  )
}

/**
 * Groups the files' other elements by name. An element joins its group only if it is declared
 * alike.
 */
function groupElements(draft: Draft, keepsStrips: boolean, job: WriteJob): Member[][] {
  const { sources } = draft
  const groups: Member[][] = []
  sources.forEach((source, file) => {
    if (!isPly(source)) return
    const { vertex, face, strips } = source
    const owner = ownerPrefix(file, sources.length)
    if (!keepsStrips) for (const property of faceProperties(strips)) job.lose(property)
    for (const element of source.elements) {
      if (element === vertex || element === face || (element === strips && !keepsStrips)) continue
      const group = groups.find(
        ([first]) => first.element.name === element.name && first.file < file,
      )
      const lose = () => job.lose(`${owner || 'the '}element ${quote(element.name)}`)
      if (isRangeGrid(element) && element.count > 0 && !keepsRangeGrid(draft)) lose()
      else if (!group) groups.push([{ file, element }])
      else if (!sameProperties(group[0].element.properties, element.properties)) {
        if (element.count > 0) lose()
      } else if (isCamera(element) && group.some((member) => member.element.count > 0)) {
        // Readers expect one camera.
        if (!samePose(group[0].element, element)) lose()
      } else group.push({ file, element })
    }
  })
  return groups
}

/**
 * Lists the comments of the later files, without repeats. Comments that name one texture are
 * repeats.
 */
function addedComments(files: PlySource[]): string[] {
  const seen = new Set<string>()
  return files.flatMap(({ header }, file) =>
    commentsOf(header).filter((comment) => {
      const key = textureIn(comment) ?? comment
      const isNew = !seen.has(key)
      seen.add(key)
      return isNew && file > 0 && !statesSize(comment)
    }),
  )
}

function vertexPart(draft: Draft, files: PlySource[], encoding: Encoding, job: WriteJob): Part {
  const { count, rows, sources } = draft
  const original = files.at(0)?.vertex
  const name = original?.name ?? 'vertex'
  const blocks = files.map(({ vertex }) => vertex)
  if (rows && original?.encoding === encoding && canCopyRecords(draft, blocks, job)) {
    warnOfNeighborLists(draft, original, job.warn)
    const records = blocks.map((block) => block.records)
    const write = () => copyRecords(job.out, records, rows, encoding === 'ascii')
    return { name, count, properties: original.properties, write }
  }
  for (const list of blocks.flatMap(vertexLists)) job.lose(list)
  const isAllPly = original && files.length === sources.length
  const named = isAllPly ? ownAttributes(draft, job) : standardAttributes(draft, job, narrowColors)
  warnOfNoData(named, job)
  const evident = job.colors === 'as-read' ? named : withEvidentRange(named)
  const attributes = withoutBigIntegers(splitItems(evident), job)
  const properties = columnsFor(coordinatesFor(draft, job), attributes, encoding, original)
  return {
    name,
    count: draft.whole?.count ?? count,
    properties,
    write: () => writeColumns(job.out, count, properties, encoding),
  }
}

/** PLY files keep their names and types, except for colours that their union had to rescale. */
function ownAttributes(draft: Draft, { colors, warn }: WriteJob): Attributes {
  const declared = declaredAttributes(draft)
  const wide = [...declared].flatMap(([name, { array }]) => (scalarOf(array).size > 1 ? name : []))
  if (colors === 'as-read' || !mixColorRanges(draft.sources, wide)) return declared
  return joinedInBytes(declared) ?? narrowColors(declared, warn)
}

/**
 * PLY has no 64-bit integers, so they become doubles. An attribute that this would round is left
 * out.
 */
function withoutBigIntegers(attributes: Attributes, job: WriteJob): Attributes {
  for (const [name, { array }] of attributes) {
    if (!scalarOf(array).isBig) continue
    if (holdsAll(scalars.float64, array)) {
      attributes.set(name, {
        array: Float64Array.from(array as BigInt64Array, Number),
        itemSize: 1,
      })
    } else {
      attributes.delete(name)
      job.lose(quote(name))
    }
  }
  return attributes
}
