import { createView } from './view.js'

const element = (id) => document.getElementById(id)
const write = (id, text) => element(id).replaceChildren(text)

const worker = new Worker('worker.js', { type: 'module' })
const show = createView(element('view'))
/** The file that is open. */
let current
/** Steps run one after another, so that the page and the worker agree on which file is open. */
let queue = Promise.resolve()

function enqueue(name, step) {
  queue = queue.then(step).catch((error) => write('message', `${name}: ${error.message}`))
}

async function ask(task, input) {
  const { port1, port2 } = new MessageChannel()
  worker.postMessage({ task, input }, [port2])
  const { data } = await new Promise((resolve) => {
    port1.onmessage = resolve
  })
  port1.close()
  if ('error' in data) throw new Error(data.error)
  if (task !== 'dedupe') write('message', data.warnings.join('\n'))
  return data.result
}

function open(file) {
  const name = file?.name ?? 'sample.ply'
  enqueue(name, async () => {
    current = { name, ...(await ask('open', { file })) }
    write('name', name)
    await dedupe()
  })
}

/** The slider is logarithmic, up to a tenth of the cloud's extent. Its left end means exact. */
async function dedupe() {
  const position = element('tolerance').valueAsNumber
  const tolerance = position && Number((current.extent * 10 ** (position / 25 - 5)).toPrecision(2))
  if (tolerance === current.tolerance) return
  const { read, kept, time, isKept } = await ask('dedupe', { tolerance })
  current.tolerance = tolerance
  write('tolerance-value', tolerance ? `${tolerance}` : 'exact')
  for (const [id, count] of Object.entries({ read, kept, removed: read - kept }))
    write(id, count.toLocaleString('en'))
  write('time', `${time.toFixed(1)} ms`)
  element('download').disabled = false
  show(current.points, isKept)
}

async function download() {
  const { bytes, format } = await ask('write')
  const href = URL.createObjectURL(new Blob([bytes]))
  const download = `${current.name.replace(/\.[^.]*$/, '')}-deduped.${format}`
  Object.assign(document.createElement('a'), { href, download }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

worker.onerror = () => write('message', 'The worker could not start.')
element('choose').onclick = () => element('file').click()
element('file').onchange = ({ target }) => {
  if (target.files[0]) open(target.files[0])
  target.value = ''
}
element('sample').onclick = () => open()
element('tolerance').oninput = () => enqueue('Dedupe', dedupe)
element('download').onclick = () => enqueue('Download', download)
document.ondragover = (event) => event.preventDefault()
document.ondrop = (event) => {
  event.preventDefault()
  if (event.dataTransfer.files[0]) open(event.dataTransfer.files[0])
}
open()
