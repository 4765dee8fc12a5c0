/** The 3-D view and its legend, which switches layers on and off. */

import { create, element, formatCount } from './dom.js'
import type { Frame } from './frame.js'
import type { Layer, LayerName } from './layers.js'
import { lookOf } from './looks.js'
import { createView, type View } from './view.js'

const legend = element('legend', HTMLElement)
const resetButton = element('reset', HTMLButtonElement)
/** Whether the user switched a layer on or off. This outlasts a change of settings. */
const choices = new Map<LayerName, boolean>()

let view: View | undefined
try {
  view = createView(element('view', HTMLCanvasElement))
  resetButton.onclick = view.reset
} catch {
  resetButton.hidden = true
}

/** False if the browser has no WebGL. Everything but the picture still works then. */
export const canDraw = view !== undefined

const isShown = ({ name, startsHidden }: Layer): boolean => choices.get(name) ?? !startsHidden

export function showPicture(layers: Layer[], frame?: Frame): void {
  const applyChoices = () => view?.showOnly(layers.filter(isShown).map(({ name }) => name))
  const focused = legend.querySelector(':focus')
  legend.replaceChildren(...layers.map((layer) => legendEntry(layer, applyChoices)))
  // The checkboxes are new elements, so the keyboard's focus has to be put back.
  if (focused) document.getElementById(focused.id)?.focus()
  view?.setLayers(layers, frame)
  applyChoices()
}

export function clearPicture(): void {
  choices.clear()
  showPicture([])
}

function legendEntry(layer: Layer, onSwitch: () => void): HTMLElement {
  const { label, colour } = lookOf(layer)
  const box = create('input', { type: 'checkbox', id: `layer-${layer.name}` })
  box.checked = isShown(layer)
  box.style.accentColor = colour
  box.onchange = () => {
    choices.set(layer.name, box.checked)
    onSwitch()
  }
  const entry = create('label')
  entry.append(box, `${label} ${formatCount(layer.count)}`)
  return entry
}
