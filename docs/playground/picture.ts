/** The view with its legend, which switches layers on and off. */

import { LOOKS } from './looks.js'
import { createView } from './view.js'

const legend = document.getElementById('legend')
/** The layers that the user has switched, by name. */
const choices = new Map()

let view
try {
  view = createView(document.getElementById('view'))
  document.getElementById('reset').onclick = view.reset
} catch {
  document.getElementById('reset').hidden = true
}

/** Without WebGL there is no picture, and all else works. */
export const canDraw = view !== undefined

export function showPicture(layers, frame) {
  const isShown = ({ name, isHidden }) => choices.get(name) ?? !isHidden
  const applyChoices = () =>
    view?.filter((name) => layers.some((layer) => layer.name === name && isShown(layer)))

  legend.replaceChildren(
    ...layers.map((layer) => {
      const { label, colour } = LOOKS[layer.name]
      const box = Object.assign(document.createElement('input'), { type: 'checkbox' })
      box.checked = isShown(layer)
      box.style.accentColor = colour
      box.onchange = () => {
        choices.set(layer.name, box.checked)
        applyChoices()
      }
      const entry = document.createElement('label')
      entry.append(box, `${label} ${layer.count.toLocaleString('en')}`)
      return entry
    }),
  )
  view?.show(layers, frame)
  applyChoices()
}

export function clearPicture() {
  choices.clear()
  showPicture([])
}
