import { isSet } from './kinds.js'

export interface InspectOptions {
  maxArrayLength?: number | null
  depth?: number | null
}

export type Inspect = (value: unknown, options: InspectOptions) => string

/** Node cannot see a cycle that runs through a custom inspector, so depth must end somewhere. */
const DEEPEST = 8

/** How Node's `console.log` shows a collection: as it would a built-in one, under its own name. */
export function inspectCollection(
  collection: Iterable<unknown> & { size: number; [Symbol.toStringTag]: string },
  depth: number | null,
  options: InspectOptions,
  inspect: Inspect,
): string {
  const { size, [Symbol.toStringTag]: name } = collection
  if (depth !== null && depth < 0) return `[${name}]`
  const shown: unknown[] = []
  for (const item of collection) {
    if (shown.length === options.maxArrayLength) break
    shown.push(item)
  }
  const twin = isSet(collection) ? new Set(shown) : new Map(shown as [unknown, unknown][])
  const text = inspect(twin, { ...options, depth: Math.min(depth ?? DEEPEST, DEEPEST) })
  const more = size > shown.length ? ` ... ${size - shown.length} more` : ''
  return `${name}(${size}) ${text.slice(text.indexOf('{'))}${more}`
}
