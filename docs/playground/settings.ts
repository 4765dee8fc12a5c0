/** The form. Each field is named after the library option that it sets. */

import type { Format, ReadOptions, WriteOptions } from 'pointset/io'
import { element } from './dom.js'
import type { FileFacts, Operation, Settings } from './protocol.js'

const TABLES: Format[] = ['xyz', 'pts', 'csv', 'tsv', 'txt']
const WRITABLE: Format[] = ['ply', 'stl', 'obj', 'pcd', 'las', ...TABLES]
const MEANINGS = {
  dedupe: 'Removes the repeated points of A.',
  intersect: 'Keeps the points of A that are also in B.',
  subtract: 'Keeps the points of A that are not in B.',
  union: 'Keeps A, and adds the new points of B.',
}
const DELIMITERS: Record<string, string> = { tab: '\t', space: ' ' }

type Field = HTMLInputElement | HTMLSelectElement
type Select<Value extends string | undefined> = HTMLSelectElement & {
  value: NonNullable<Value> | ''
}

/** The controls of the form in index.html. */
interface Fields extends HTMLFormControlsCollection {
  sample: HTMLSelectElement
  operation: RadioNodeList & { value: Operation }
  mode: RadioNodeList & { value: 'tolerance' | 'voxel' }
  slider: HTMLInputElement
  amount: HTMLInputElement
  columns: HTMLInputElement
  names: HTMLInputElement
  delimiter: HTMLSelectElement
  decimal: Select<ReadOptions['decimal']>
  format: Select<Format>
  by: HTMLInputElement
  keep: HTMLInputElement
  dropNonFinite: HTMLInputElement
  dropRepeatedFaces: HTMLInputElement
  encoding: Select<WriteOptions['encoding']>
  precision: Select<WriteOptions['precision']>
  scale: HTMLInputElement
  output: Select<Format>
}

export const form = element('settings', HTMLFormElement)
export const fields = form.elements as Fields

for (const format of WRITABLE) {
  fields.format.add(new Option(format.toUpperCase(), format))
  fields.output.add(new Option(`as ${format.toUpperCase()}`, format))
}

export function resetForm(): void {
  form.reset()
  for (const section of form.querySelectorAll('details')) section.open = false
}

/** The output has the format of file A unless the user picks another. LAZ cannot be written. */
function defaultFormat(files: FileFacts[]): Format | undefined {
  const format = files.at(0)?.format
  return format === 'laz' ? 'las' : format
}

const outputFormat = (files: FileFacts[]) => fields.output.value || defaultFormat(files)

/** Shows the fields that apply to the operation and to the files, and hides the rest. */
export function showFields(files: FileFacts[], hasFailedToRead: boolean): void {
  const isDedupe = fields.operation.value === 'dedupe'
  const format = outputFormat(files)
  showField(fields.keep, isDedupe)
  showField(fields.dropNonFinite, isDedupe)
  showField(fields.dropRepeatedFaces, isDedupe)
  showField(fields.encoding, format === 'ply' || format === 'stl' || format === 'pcd')
  showField(fields.precision, format === 'ply' || format === 'pcd')
  showField(fields.scale, format === 'las')
  element('compressed', HTMLOptionElement).disabled = format !== 'pcd'
  if (format !== 'pcd' && fields.encoding.value === 'compressed') fields.encoding.value = ''

  const reading = element('reading', HTMLElement)
  reading.hidden =
    !hasFailedToRead &&
    !files.some((file) => TABLES.includes(file.format)) &&
    ![...reading.querySelectorAll<Field>('[name]')].some(({ value }) => value)
  // The menu's first entry shows the default format, so that format's own entry is hidden.
  const [asInput, ...others] = fields.output.options
  asInput.text = `as ${defaultFormat(files)?.toUpperCase() ?? 'read'}`
  for (const option of others) option.hidden = option.value === defaultFormat(files)
  element('meaning', HTMLElement).textContent = MEANINGS[fields.operation.value]
}

function showField(field: Field, isShown: boolean): void {
  field.disabled = !isShown
  field.closest('label')?.toggleAttribute('hidden', !isShown)
}

/** Reads the form. Throws if a field for a number holds something else. */
export function readSettings(files: FileFacts[]): Settings {
  const mode = fields.mode.value
  return {
    operation: fields.operation.value,
    reading: {
      format: textOf(fields.format),
      columns: listOf(fields.columns)?.map((name) => (/^\d+$/.test(name) ? Number(name) : name)),
      names: listOf(fields.names),
      delimiter: DELIMITERS[fields.delimiter.value] ?? textOf(fields.delimiter),
      decimal: textOf(fields.decimal),
    },
    matching: withoutBlanks({
      [mode]: numberOf(fields.amount, mode) || undefined,
      by: listOf(fields.by),
      keep: textOf(fields.keep),
      dropNonFinite: flagOf(fields.dropNonFinite),
      dropRepeatedFaces: flagOf(fields.dropRepeatedFaces),
    }),
    writing: withoutBlanks({
      format: outputFormat(files),
      encoding: textOf(fields.encoding),
      precision: textOf(fields.precision),
      scale: numberOf(fields.scale, 'scale'),
    }),
  }
}

/** Returns `undefined` for an empty or hidden field. So do `listOf`, `flagOf` and `numberOf`. */
function textOf<F extends Field>(field: F) {
  const text = field.disabled ? '' : field.value.trim()
  return (text || undefined) as Exclude<F['value'], ''> | undefined
}

const listOf = (field: Field) => textOf(field)?.split(/\s*,\s*/)
const flagOf = (field: HTMLInputElement) => (!field.disabled && field.checked) || undefined

function numberOf(field: Field, option: string): number | undefined {
  const text = textOf(field)
  if (text === undefined) return undefined
  const value = parseNumber(text)
  if (Number.isFinite(value)) return value
  throw new Error(`the \`${option}\` option expects a number, 0 or more, and got "${text}"`)
}

/** Accepts a decimal comma, because the keypad of many phones has no decimal point. */
export function parseNumber(text: string): number {
  return /^\+?[\d.,]+(e[-+]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : Number.NaN
}

/** The library refuses an option that the operation does not have, even if it is `undefined`. */
function withoutBlanks<Options extends object>(options: Options): Partial<Options> {
  const entries = Object.entries(options).filter(([, value]) => value !== undefined)
  return Object.fromEntries(entries) as Partial<Options>
}

export interface LabelledField {
  field: HTMLElement
  label: string
}

/** Finds the field that sets one of the library's options. */
export function fieldFor(option: string): LabelledField | undefined {
  if (option === 'tolerance') return { field: fields.amount, label: 'Tolerance' }
  if (option === 'voxel') return { field: fields.amount, label: 'Voxel' }
  const field = fields.namedItem(option)
  if (!(field instanceof HTMLElement)) return undefined
  const label = field.closest('label')?.querySelector('span')?.textContent
  return label ? { field, label } : undefined
}
