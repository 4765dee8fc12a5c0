import { isSet } from './kinds.js'

export interface InspectOptions {
  maxArrayLength?: number | null
  depth?: number | null
}

export type Inspect = (value: unknown, options: InspectOptions) => string

/**
 * Node does not detect a cycle that passes through a custom inspector, so the depth needs a limit.
 */
const DEEPEST = 8

/** Formats a collection for Node's `console.log`, like a built-in one but under its own name. */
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
