/** The ways to give the page a file: the two Open buttons, and drag and drop. */

import { element } from './dom.js'

/** 0 stands for file A, and 1 for file B. */
export type Slot = 0 | 1

const pickers = (['a', 'b'] as const).map((letter) => ({
  button: element(`open-${letter}`, HTMLButtonElement),
  name: element(`name-${letter}`, HTMLElement),
  dialog: element(`file-${letter}`, HTMLInputElement),
}))

/** Calls `onFiles` with the files that the user gives. A drop outside the buttons has no slot. */
export function listenForFiles(onFiles: (files: File[], slot?: Slot) => void): void {
  const deliver = (files: FileList | null | undefined, slot?: Slot) => {
    if (files?.length) onFiles([...files], slot)
  }
  const slots: Slot[] = [0, 1]
  for (const slot of slots) {
    const { button, dialog } = pickers[slot]
    button.onclick = () => dialog.click()
    dialog.onchange = () => {
      deliver(dialog.files, slot)
      // Otherwise picking the same file again would not count as a change.
      dialog.value = ''
    }
  }
  document.ondragover = (event) => {
    event.preventDefault()
    document.body.classList.add('dropping')
  }
  document.ondragleave = () => document.body.classList.remove('dropping')
  document.ondrop = (event) => {
    event.preventDefault()
    document.body.classList.remove('dropping')
    const target = slots.find((slot) => event.composedPath().includes(pickers[slot].button))
    deliver(event.dataTransfer?.files, target)
  }
}

/** Shows the open files' names on the buttons. Only the first `used` files are shown as in use. */
export function showFileNames(names: string[], used: number): void {
  for (const [slot, { button, name }] of pickers.entries()) {
    name.textContent = names[slot] ?? 'Second file'
    button.title = names[slot] ?? ''
    button.classList.toggle('unused', slot >= Math.min(used, names.length))
  }
}
