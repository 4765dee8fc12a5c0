/** The list of warnings and errors. */

import { create, element } from './dom.js'
import type { Message } from './protocol.js'
import { fieldFor, type LabelledField } from './settings.js'

/** The library names an option in two ways: "the `scale` option" in advice, and "scale: " in errors. */
const OPTION = /the `(\w+)` option|^(\w+)(?:\[\d+\])?(?=: )/g

const list = element('messages', HTMLElement)
let shown = ''

/** Shows messages. The name of an option in a message becomes a link to that option's field. */
export function showMessages(messages: Message[]): void {
  // If the same messages were put in again, a screen reader would read them out again.
  if (JSON.stringify(messages) === shown) return
  shown = JSON.stringify(messages)
  list.replaceChildren(...messages.map(paragraphOf))
}

function paragraphOf({ kind, subject, text }: Message): HTMLElement {
  const paragraph = create('p', { className: kind })
  if (subject) paragraph.append(`${subject}: `)
  let done = 0
  for (const match of text.matchAll(OPTION)) {
    const target = fieldFor(match[1] ?? match[2])
    if (!target) continue
    paragraph.append(text.slice(done, match.index), linkTo(target))
    done = match.index + match[0].length
    if (kind === 'error') reveal(target.field)
  }
  paragraph.append(text.slice(done))
  return paragraph
}

function linkTo({ field, label }: LabelledField): HTMLElement {
  const link = create('a', { href: '#', textContent: label })
  link.onclick = (event) => {
    event.preventDefault()
    reveal(field)
    field.focus()
  }
  return link
}

/** Unfolds the section that holds a field, and scrolls to the field. */
function reveal(field: HTMLElement): void {
  field.closest('details')?.setAttribute('open', '')
  // The messages take room from the settings, so wait until they are in place.
  queueMicrotask(() => field.scrollIntoView({ block: 'nearest' }))
}
