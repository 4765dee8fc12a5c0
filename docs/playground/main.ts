/** Holds the page's state, and keeps the page in step with the files and the settings. */

import { ask, cancel } from './client.js'
import { commandLine, outputName } from './command.js'
import { create, element, formatCount } from './dom.js'
import { showMessages } from './messages.js'
import { listenForFiles, type Slot, showFileNames } from './pickers.js'
import { canDraw, clearPicture, showPicture } from './picture.js'
import type { Input, Job, Message, Reply, Result } from './protocol.js'
import { SAMPLES } from './samples.js'
import { fields, form, readSettings, resetForm, showFields } from './settings.js'
import { moveSliderToAmount, scaleSlider, setAmountFromSlider } from './slider.js'

/** The page waits this many milliseconds after a keystroke before it starts a job. */
const TYPING_PAUSE = 300
const NO_ANSWER: Reply = { files: [], messages: [] }

const downloadButton = element('download', HTMLButtonElement)
const copyButton = element('copy', HTMLButtonElement)
const command = element('command', HTMLElement)

/** File A, and file B if there is one. */
const inputs: Input[] = []
let lastId = 0
/** The worker's last reply to `show`, with the `key` of its job. */
let answer: Reply & { key?: string } = NO_ANSWER
/** The job that the worker is running for the view. */
let running: Job | undefined
let isWriting = false
/** Messages about the user's last action, such as a download. The next change clears them. */
let notices: Message[] = []

const warning = (text: string, subject?: string): Message => ({ kind: 'warning', subject, text })
const filesNeeded = (): number => (fields.operation.value === 'dedupe' ? 1 : 2)

/** Returns the job that the form describes, or else the problem that prevents one. */
function currentJob(): { job?: Job; problem?: Message } {
  try {
    const settings = readSettings(answer.files)
    const { operation, reading, matching } = settings
    if (inputs.length < filesNeeded()) {
      return { problem: warning(`Open a second file as B, for ${operation}.`) }
    }
    const used = inputs.slice(0, filesNeeded())
    const readKey = JSON.stringify([used.map(({ id }) => id), reading])
    const key = JSON.stringify([readKey, operation, matching])
    return { job: { ...settings, inputs: used, readKey, key } }
  } catch (error) {
    return { problem: { kind: 'error', text: (error as Error).message } }
  }
}

/**
 * Runs the current job, unless one is running. When that one ends, only the newest job runs, so a
 * drag of the slider does not queue a job for every stop. A job on other files is cancelled.
 */
async function update(): Promise<void> {
  const job = render()
  if (running && job && running.readKey !== job.readKey) cancel()
  if (running || !job || job.key === answer.key) return
  running = job
  const reply = await ask({ task: 'show', job })
  running = undefined
  if (reply && job.readKey === currentJob().job?.readKey) {
    answer = { ...reply, key: job.key }
    showPicture(reply.result?.layers ?? [], reply.result?.frame)
    if (reply.result) scaleSlider(reply.result.frame.extent)
  }
  update()
}

/** Updates everything but the picture, and returns the current job. */
function render(): Job | undefined {
  const { files, result } = answer
  showFields(files, answer.key !== undefined && !result && files.length < inputs.length)
  const { job, problem } = currentJob()
  const isCurrent = job !== undefined && job.key === answer.key

  showFileNames(
    inputs.map(({ file }) => file.name),
    filesNeeded(),
  )
  showCounts(result)
  showCommand(job ? commandLine(job) : [])
  // A button loses the keyboard's focus if it is `disabled`, and keeps it if it is `ariaDisabled`.
  downloadButton.ariaDisabled = String(isWriting || !job?.writing.format || (isCurrent && !result))
  downloadButton.textContent = isWriting ? 'Writing…' : 'Download'
  const took = isCurrent && result ? `Took ${formatCount(Math.ceil(result.time))} ms` : ''
  element('status', HTMLElement).textContent = job && !isCurrent ? 'Working…' : took
  document.body.classList.toggle('stale', !isCurrent)
  showMessages([...notices, ...(problem ? [problem] : [...answer.messages, ...pictureNotes()])])
  return job
}

function showCounts(result?: Result): void {
  const { kept, removed } = result ?? {}
  const counts = { read: result && result.kept + result.removed, kept, removed }
  for (const [id, count] of Object.entries(counts)) {
    element(id, HTMLElement).textContent = count === undefined ? '–' : formatCount(count)
  }
}

/** Each word gets its own element, so that lines break between words and not at hyphens. */
function showCommand(words: string[]): void {
  const nodes = words.flatMap((word) => [' ', create('span', { textContent: word })])
  command.replaceChildren(...nodes.slice(1))
  copyButton.disabled = words.length === 0
  copyButton.textContent = 'Copy'
}

/** Tells where the picture differs from the files. */
function pictureNotes(): Message[] {
  const canDrop = fields.operation.value === 'dedupe' && !fields.dropNonFinite.checked
  const advice = canDrop ? '; see the `dropNonFinite` option' : ''
  const notes = answer.files.flatMap(({ nonFinite }, slot) => {
    const points = nonFinite === 1 ? '1 point is' : `${formatCount(nonFinite)} points are`
    const text = `${points} not finite, and counted but not drawn${advice}`
    return nonFinite > 0 ? [warning(text, inputs[slot].file.name)] : []
  })
  const { frame, layers } = answer.result ?? {}
  if (layers?.some((layer) => layer.kind === 'points' && layer.coincides)) {
    notes.push(warning('Removed points cover kept ones. Hide them in the legend to see those.'))
  }
  if (frame?.inDegrees) {
    notes.push(warning('The picture takes x and y as degrees, and scales them to metres.'))
  }
  if (frame?.hasOutliers) notes.push(warning('A few points lie far outside the view.'))
  if (!canDraw) notes.push(warning('This browser has no WebGL, so there is no picture.'))
  return notes
}

async function download(): Promise<void> {
  const { job } = currentJob()
  if (!job || downloadButton.ariaDisabled === 'true') return
  const output = outputName(job)
  isWriting = true
  render()
  const reply = await ask({ task: 'write', job, output })
  isWriting = false
  notices = reply?.messages ?? []
  render()
  if (!reply?.blob) return
  const href = URL.createObjectURL(reply.blob)
  create('a', { href, download: output }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/**
 * Opens files into the slots from `firstSlot` on. `sample` is their entry in the samples menu, if
 * they have one. A new file A resets the settings, since its units and columns may differ.
 */
function open(files: File[], firstSlot: Slot, sample = ''): void {
  const operation = fields.operation.value
  if (firstSlot === 0) resetForm()
  // The menu must show the open sample, because the arrow keys move on from the entry it shows.
  fields.sample.value = sample
  const opened = files.slice(0, 2 - firstSlot)
  for (const [i, file] of opened.entries()) inputs[firstSlot + i] = { id: ++lastId, file }
  const opensB = firstSlot + files.length > 1
  fields.operation.value = opensB && operation === 'dedupe' ? 'intersect' : operation
  answer = NO_ANSWER
  clearPicture()

  const skipped = files.slice(opened.length).map(({ name }) => name)
  const text = 'not opened, because the page holds only two files. The command takes more.'
  notices = skipped.length > 0 ? [warning(text, skipped.join(', '))] : []
  update()
}

/** Closes the open files, and opens these. */
function startOver(files: File[], sample?: string): void {
  inputs.length = 0
  fields.operation.value = 'dedupe'
  open(files, 0, sample)
}

let typingTimer: number | undefined

function applySettings(): void {
  clearTimeout(typingTimer)
  notices = []
  update()
}

form.onsubmit = (event) => event.preventDefault()
form.onchange = applySettings
// This menu is outside the form element, so its events do not bubble to the form.
fields.output.onchange = applySettings
form.oninput = ({ target }) => {
  const { sample, slider, amount } = fields
  if (target === sample) return startOver(SAMPLES[sample.value](), sample.value)
  if (target === slider) setAmountFromSlider()
  if (target === amount) moveSliderToAmount()
  if (!(target instanceof HTMLInputElement && target.type === 'text')) return applySettings()
  clearTimeout(typingTimer)
  typingTimer = window.setTimeout(applySettings, TYPING_PAUSE)
}

listenForFiles((files, slot) => {
  if (slot !== undefined) open(files, slot)
  else if (files.length === 1 && inputs.length < filesNeeded()) open(files, 1)
  else startOver(files)
})
downloadButton.onclick = download
copyButton.onclick = async () => {
  getSelection()?.selectAllChildren(command)
  // A page that is served over plain HTTP has no clipboard. The user can copy the selection.
  if (!navigator.clipboard) return
  await navigator.clipboard.writeText(command.textContent)
  copyButton.textContent = 'Copied'
}

startOver(SAMPLES.scan(), 'scan')
