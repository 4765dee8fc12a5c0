/**
 * A file other than LAS can only be parsed whole. One task does so, and saves the values needed for
 * matching in small extracts that other tasks can read separately.
 */

import { serialize } from 'node:v8'
import { countNonFinite, describe } from '../../../io/operations/describe.js'
import { attributeNamed, attributesAmong } from '../../../io/operations/plan/file-profile.js'
import { parseKeep, type Rules } from '../../../io/operations/plan/options.js'
import type { Source } from '../../../io/source.js'
import { profileInput } from '../../job/plan.js'
import type { Disk } from '../scratch/disk.js'
import type { Extract } from './blocks.js'
import { readWhole, type WholeFile } from './stored-file.js'

export interface ExtractTask extends WholeFile {
  rules: Rules
  /** The most points in one extract. */
  run: number
  to: string
}

/**
 * Saves a file's extracts, and returns what the driver needs to plan. Returns undefined for a mesh.
 */
export async function extract(disk: Disk, task: ExtractTask) {
  const warnings: string[] = []
  const source = await readWhole(disk, task, { warn: (_, message) => warnings.push(message) })
  if (source.faces) return undefined
  const { positions, count } = source
  const profile = profileInput(task.name, source, task.rules)
  const needed = count === 0 ? [] : neededAttributes(source, task.rules)
  const extracts: { first: number; count: number; start: number; size: number }[] = []
  const size = disk.write(task.to, (file) => {
    for (let first = 0; first < count; first += task.run) {
      const end = Math.min(first + task.run, count)
      const attributes = needed.map(([name, { array, itemSize }]) => {
        return [
          name,
          { array: array.subarray(first * itemSize, end * itemSize), itemSize },
        ] as const
      })
      const values: Extract = {
        positions: positions.subarray(3 * first, 3 * end),
        attributes: new Map(attributes),
      }
      const bytes = serialize(values)
      extracts.push({ first, count: end - first, start: file.size, size: bytes.length })
      file.write(bytes)
    }
    return file.size
  })
  const nonFinite = countNonFinite(positions)
  return { extracts, size, warnings, profile, description: describe(source), nonFinite }
}

/** Returns the attributes that `--by` and `--keep` use, under the names that those flags give. */
function neededAttributes(source: Source, { by, keep }: Rules) {
  const rule = parseKeep(keep)
  const names = attributesAmong([...(by ?? []), ...('name' in rule ? [rule.name] : [])])
  return names.map((name) => [name, attributeNamed(source, name, 'by')] as const)
}
