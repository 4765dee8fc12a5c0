/** Keeps the page in step with the files and the settings. */

import { ask, cancel } from './client.js'
import { commandLine, outputName } from './command.js'
import { showMessages } from './messages.js'
import { canDraw, clearPicture, showPicture } from './picture.js'
import { SAMPLES } from './samples.js'
import {
  fields,
  form,
  moveSliderToAmount,
  readSettings,
  resetForm,
  scaleSlider,
  setAmountFromSlider,
  showFields,
} from './settings.js'

const TYPING_PAUSE = 300
const NO_ANSWER = { files: [], messages: [] }

const element = (id) => document.getElementById(id)
const grouped = (count) => count?.toLocaleString('en') ?? '–'

/** A and B, each as `{ id, file }`. */
const inputs = []
let lastId = 0
/** The worker's last answer, with the `key` of its job. */
let answer = NO_ANSWER
/** The job that the worker is running for the view, and whether it is writing a download. */
let running
let isWriting = false
/** What the last download had to say. */
let writeMessages = []

/** What the page asks for at present: a job, or else the message that says why there is none. */
function currentJob() {
  try {
    const settings = readSettings(answer.files)
    const { operation, reading, matching } = settings
    const used = inputs.slice(0, operation === 'dedupe' ? 1 : 2)
    if (operation !== 'dedupe' && used.length < 2) {
      return { problem: { kind: 'warning', text: `Open a second file as B, for ${operation}.` } }
    }
    const source = JSON.stringify([used.map(({ id }) => id), reading])
    const key = JSON.stringify([source, operation, matching])
    const names = used.map(({ file }) => file.name)
    return { job: { ...settings, inputs: used, names, source, key } }
  } catch (error) {
    return { problem: { kind: 'error', text: error.message } }
  }
}

/** Runs one job at a time, and then the latest: the slider's stops in between are skipped. */
async function update() {
  const { job } = render()
  if (running && job && running.source !== job.source) cancel()
  if (running || !job || job.key === answer.key) return
  running = job
  const reply = await ask('show', job)
  running = undefined
  if (reply && job.source === currentJob().job?.source) {
    answer = { ...reply, key: job.key }
    showPicture(reply.result?.layers ?? [], reply.result?.frame)
    if (reply.result) scaleSlider(reply.result.frame.extent)
  }
  update()
}

function render() {
  const { files, result } = answer
  showFields(files, answer.key !== undefined && !result && files.length < inputs.length)
  const { job, problem } = currentJob()
  const isCurrent = job !== undefined && job.key === answer.key
  const isWorking = job !== undefined && !isCurrent

  for (const [slot, id] of ['open-a', 'open-b'].entries()) {
    const name = inputs[slot]?.file.name
    element(id).querySelector('.name').textContent = name ?? 'Second file'
    element(id).title = name ?? ''
    element(id).classList.toggle(
      'unused',
      !name || (slot > 0 && fields.operation.value === 'dedupe'),
    )
  }
  element('read').textContent = grouped(result && result.kept + result.removed)
  element('kept').textContent = grouped(result?.kept)
  element('removed').textContent = grouped(result?.removed)
  showCommand(job ? commandLine(job.names, job) : [])
  element('copy').disabled = !job
  element('copy').textContent = 'Copy'
  element('download').disabled = isWriting || !job?.writing.format || (isCurrent && !result)
  element('download').textContent = isWriting ? 'Writing…' : 'Download'
  element('status').textContent = isWorking ? 'Working…' : timeOf(isCurrent && result)
  document.body.classList.toggle('stale', !isCurrent)
  showMessages(problem ? [problem] : [...writeMessages, ...answer.messages, ...remarks(job)])
  return { job }
}

/** Each word has an element, so that lines break between words and not at their hyphens. */
function showCommand(words) {
  const spanOf = (word) => Object.assign(document.createElement('span'), { textContent: word })
  element('command').replaceChildren(...words.flatMap((word) => [' ', spanOf(word)]).slice(1))
}

function timeOf(result) {
  return result ? `Took ${grouped(Math.ceil(result.time))} ms` : ''
}

/** What the picture leaves out. */
function remarks({ operation, matching }) {
  const canDrop = operation === 'dedupe' && !matching.dropNonFinite
  const notes = answer.files.flatMap(({ nonFinite }, slot) => {
    const points = nonFinite === 1 ? '1 point is' : `${grouped(nonFinite)} points are`
    const text = `${points} not finite, and not drawn${canDrop ? '; see the `dropNonFinite` option' : ''}`
    return nonFinite > 0 ? [{ subject: inputs[slot].file.name, text }] : []
  })
  if (answer.result?.frame.hasStrays) notes.push({ text: 'A few points lie far outside the view.' })
  if (!canDraw) notes.push({ text: 'This browser has no WebGL, so there is no picture.' })
  return notes.map((note) => ({ kind: 'warning', ...note }))
}

async function download() {
  const { job } = currentJob()
  const output = outputName(job.names, job)
  isWriting = true
  render()
  const reply = await ask('write', { ...job, output })
  isWriting = false
  writeMessages = reply?.messages ?? []
  render()
  if (!reply?.blob) return
  const href = URL.createObjectURL(reply.blob)
  Object.assign(document.createElement('a'), { href, download: output }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

/** Opens files from slot A or B on. A new A starts afresh, since its units and columns may differ. */
function open(files, firstSlot) {
  if (files.length === 0) return
  const operation = fields.operation.value
  if (firstSlot === 0) resetForm()
  for (const [i, file] of [...files].slice(0, 2 - firstSlot).entries()) {
    inputs[firstSlot + i] = { id: ++lastId, file }
  }
  const opensB = firstSlot + files.length > 1
  fields.operation.value = opensB && operation === 'dedupe' ? 'intersect' : operation
  answer = NO_ANSWER
  clearPicture()
  changed()
}

function openOnly(files) {
  inputs.length = 0
  fields.operation.value = 'dedupe'
  open(files, 0)
}

function changed() {
  writeMessages = []
  update()
}

let typing
form.onsubmit = (event) => event.preventDefault()
fields.output.onchange = changed
form.oninput = ({ target }) => {
  if (target === fields.sample) return openOnly(SAMPLES[target.value]())
  if (target === fields.slider) setAmountFromSlider()
  if (target === fields.amount) moveSliderToAmount()
  clearTimeout(typing)
  if (target.type === 'text') typing = setTimeout(changed, TYPING_PAUSE)
  else changed()
}
form.onchange = () => {
  clearTimeout(typing)
  changed()
}

for (const [slot, letter] of ['a', 'b'].entries()) {
  const chooser = element(`file-${letter}`)
  element(`open-${letter}`).onclick = () => chooser.click()
  chooser.onchange = () => {
    open(chooser.files, slot)
    chooser.value = ''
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
  const { files } = event.dataTransfer
  const awaitsB = fields.operation.value !== 'dedupe' && inputs.length < 2 && files.length === 1
  if (element('open-a').contains(event.target)) open(files, 0)
  else if (awaitsB || element('open-b').contains(event.target)) open(files, 1)
  else if (files.length > 0) openOnly(files)
}
element('download').onclick = download
element('copy').onclick = async () => {
  getSelection().selectAllChildren(element('command'))
  await navigator.clipboard.writeText(element('command').textContent)
  element('copy').textContent = 'Copied'
}

openOnly(SAMPLES.scan())
