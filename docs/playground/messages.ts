import { fieldFor } from './settings.js'

/** How the library names an option: in advice, or at the start of a complaint about its value. */
const OPTION = /the `(\w+)` option|^(\w+)(?:\[\d+\])?(?=: )/g

const list = document.getElementById('messages')
let shown

/**
 * Shows `{ kind, subject?, text }` messages. A subject is a file's name. An option that a text names
 * becomes a link to its field, which is unfolded.
 */
export function showMessages(messages) {
  // A screen reader would read them out again.
  if (JSON.stringify(messages) === shown) return
  shown = JSON.stringify(messages)
  list.replaceChildren(...messages.map(paragraphOf))
}

function paragraphOf({ kind, subject, text }) {
  const paragraph = Object.assign(document.createElement('p'), { className: kind })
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

function linkTo({ field, label }) {
  const link = Object.assign(document.createElement('a'), { href: '#', textContent: label })
  link.onclick = (event) => {
    event.preventDefault()
    reveal(field)
    field.focus()
  }
  return link
}

function reveal(field) {
  field.closest('details')?.setAttribute('open', '')
  // The messages take room from the settings, so wait until they are in place.
  queueMicrotask(() => field.scrollIntoView({ block: 'nearest' }))
}
