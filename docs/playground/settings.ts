/** The form. Each field has the name of the library's option that it sets. */

const WRITABLE = ['ply', 'stl', 'obj', 'pcd', 'las', 'xyz', 'pts', 'csv', 'tsv', 'txt']
const TABLES = ['xyz', 'pts', 'csv', 'tsv', 'txt']
const MEANINGS = {
  dedupe: 'Keeps each point of A that matches no kept one.',
  intersect: 'Keeps the points of A that match one of B.',
  subtract: 'Keeps the points of A that match none of B.',
  union: 'Keeps A, and the points of B that match none of A.',
}
/** The slider's stops in each decade, so that it lands on numbers that one would type. */
const STOPS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]

export const form = document.getElementById('settings')
export const fields = form.elements

for (const format of WRITABLE) {
  fields.format.add(new Option(format.toUpperCase(), format))
  fields.output.add(new Option(`as ${format.toUpperCase()}`, format))
}

export function resetForm() {
  form.reset()
  for (const section of form.querySelectorAll('details')) section.open = false
}

/** The format to write: the chosen one, or else that of the first file, once it has been read. */
function outputFormat(files) {
  return fields.output.value || ownFormat(files)
}

function ownFormat([first]) {
  return first?.format === 'laz' ? 'las' : first?.format
}

/** Shows the fields that apply to the operation and to these files, as the worker describes them. */
export function showFields(files, hasFailedToRead) {
  const isDedupe = fields.operation.value === 'dedupe'
  const format = outputFormat(files)
  const applies = {
    keep: isDedupe,
    dropNonFinite: isDedupe,
    dropRepeatedFaces: isDedupe,
    encoding: ['ply', 'stl', 'pcd'].includes(format),
    precision: ['ply', 'pcd'].includes(format),
    scale: format === 'las',
  }
  for (const [name, isShown] of Object.entries(applies)) {
    fields[name].disabled = !isShown
    fields[name].closest('label').hidden = !isShown
  }
  const compressed = fields.encoding.querySelector('[value=compressed]')
  compressed.disabled = format !== 'pcd'
  if (compressed.disabled && compressed.selected) fields.encoding.value = ''

  const reading = document.getElementById('reading')
  reading.hidden =
    !hasFailedToRead &&
    !files.some((file) => TABLES.includes(file.format)) &&
    ![...reading.querySelectorAll('[name]')].some(({ value }) => value)
  // The first choice follows the input, and stands in for that format's own.
  const [asInput, ...others] = fields.output.options
  asInput.text = `as ${ownFormat(files)?.toUpperCase() ?? 'read'}`
  for (const option of others) option.hidden = option.value === ownFormat(files)
  document.getElementById('meaning').textContent = MEANINGS[fields.operation.value]
}

/** The settings, in the groups that the library takes. Throws on a number that is none. */
export function readSettings(files) {
  const text = (name) => (fields[name].disabled ? '' : fields[name].value.trim()) || undefined
  const flag = (name) => (!fields[name].disabled && fields[name].checked) || undefined
  const list = (name) => text(name)?.split(/\s*,\s*/)
  const mode = fields.mode.value
  return {
    operation: fields.operation.value,
    reading: {
      format: text('format'),
      columns: list('columns')?.map((column) => (/^\d+$/.test(column) ? Number(column) : column)),
      delimiter: { tab: '\t', space: ' ' }[text('delimiter')] ?? text('delimiter'),
      decimal: text('decimal'),
    },
    matching: withoutBlanks({
      [mode]: readNumber(mode, text('amount')) || undefined,
      by: list('by'),
      keep: text('keep'),
      dropNonFinite: flag('dropNonFinite'),
      dropRepeatedFaces: flag('dropRepeatedFaces'),
    }),
    writing: withoutBlanks({
      format: outputFormat(files),
      encoding: text('encoding'),
      precision: text('precision'),
      scale: readNumber('scale', text('scale')),
    }),
  }
}

function withoutBlanks(options) {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
}

function readNumber(name, text) {
  if (text === undefined) return undefined
  const value = parseNumber(text)
  if (Number.isFinite(value)) return value
  throw new Error(`the \`${name}\` option expects a number, 0 or more, and got "${text}"`)
}

/** Many phones' keypads have only a decimal comma. */
function parseNumber(text) {
  return /^\+?[\d.,]+(e[-+]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : Number.NaN
}

/** The exponent of the slider's first stop. Its left end, before that, means exact. */
let lowestDecade = -4

/** Makes the slider end near a tenth of the extent of the files. */
export function scaleSlider(extent) {
  lowestDecade = Math.round(Math.log10(extent / 10)) - fields.slider.max / STOPS.length
  moveSliderToAmount()
}

function amountAt(position) {
  const stop = position - 1
  return Number(`${STOPS[stop % STOPS.length]}e${lowestDecade + Math.floor(stop / STOPS.length)}`)
}

export function setAmountFromSlider() {
  const position = fields.slider.valueAsNumber
  fields.amount.value = position === 0 ? '' : amountAt(position)
  fields.slider.ariaValueText = fields.amount.value || 'exact'
}

export function moveSliderToAmount() {
  const amount = parseNumber(fields.amount.value.trim())
  let position = amount > 0 ? 1 : 0
  while (position > 0 && position < fields.slider.max && amountAt(position + 1) <= amount)
    position++
  fields.slider.value = position
  fields.slider.ariaValueText = fields.amount.value || 'exact'
}

/** The field for one of the library's options, and its label. */
export function fieldFor(option) {
  if (option === 'tolerance') return { field: fields.amount, label: 'Tolerance' }
  if (option === 'voxel') return { field: fields.amount, label: 'Voxel' }
  const field = fields.namedItem(option)
  const label = field?.closest?.('label')?.querySelector('span').textContent
  return label && { field, label }
}
