/** Keeps the logarithmic slider and the field for the tolerance or voxel size in step. */

import { fields, parseNumber } from './settings.js'

/** The slider's stops within each power of ten. They are numbers that a person would type. */
const STOPS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]

const { slider, amount } = fields
const lastPosition = Number(slider.max)
/** Position 1 of the slider is 10 to this power. Position 0 means exact matching. */
let lowestExponent = -4

/** Makes the slider end near a tenth of the extent of the files. */
export function scaleSlider(extent: number): void {
  lowestExponent = Math.round(Math.log10(extent / 10)) - lastPosition / STOPS.length
  moveSliderToAmount()
}

export function setAmountFromSlider(): void {
  const position = slider.valueAsNumber
  amount.value = position === 0 ? '' : String(amountAt(position))
  slider.ariaValueText = amount.value || 'exact'
}

export function moveSliderToAmount(): void {
  const typed = parseNumber(amount.value.trim())
  let position = typed > 0 ? 1 : 0
  while (position > 0 && position < lastPosition && amountAt(position + 1) <= typed) position++
  slider.valueAsNumber = position
  slider.ariaValueText = amount.value || 'exact'
}

/** The number is parsed from text, because a product would give 0.30000000000000004 for 0.3. */
function amountAt(position: number): number {
  const stop = position - 1
  return Number(`${STOPS[stop % STOPS.length]}e${lowestExponent + Math.floor(stop / STOPS.length)}`)
}
