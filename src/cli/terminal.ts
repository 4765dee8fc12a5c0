import { Estimate, stopwatch } from './estimate.js'

export interface Stream {
  write(data: string | Uint8Array, done?: (error?: Error | null) => void): unknown
  isTTY?: boolean
  columns?: number
}

/** Progress appears after this many milliseconds, or at once if the inputs have this many bytes. */
const LONG_MILLISECONDS = 500
const LONG_BYTES = 32 << 20
const REDRAW_MILLISECONDS = 1000
const CLEAR_LINE = '\r\x1b[K'
/** A warning is shown this many times as it comes. Its further repeats share one line. */
const MAX_REPEATS = 3

/**
 * Writes messages to standard error. On a terminal it also keeps one line of progress, which it
 * clears before each message.
 */
export class Terminal {
  readonly #stream: Stream
  readonly #start = performance.now()
  readonly #estimate = new Estimate()
  /** The warnings so far, by their text without its numbers. */
  readonly #warnings = new Map<string, { count: number; last: string }>()
  #showsFrom = this.#start + LONG_MILLISECONDS
  #shown = ''
  #whichFile = ''
  #redraw?: NodeJS.Timeout

  constructor(stream: Stream) {
    this.#stream = stream
  }

  expectBytes(size: number): void {
    if (size >= LONG_BYTES) this.#showsFrom = 0
  }

  /** While `action` runs, the progress line says which of `count` files it is about. */
  onFile<T>(index: number, count: number, action: () => Promise<T>): Promise<T> {
    this.#whichFile = count > 1 ? ` (file ${index + 1} of ${count})` : ''
    return action().finally(() => {
      this.#whichFile = ''
    })
  }

  progress(activity: string, fraction?: number): void {
    if (!this.#stream.isTTY) return
    // The clock must go on during a long task.
    clearTimeout(this.#redraw)
    this.#redraw = setTimeout(() => this.progress(activity, fraction), REDRAW_MILLISECONDS).unref()
    const now = performance.now()
    if (now < this.#showsFrom) return
    const left = this.#estimate.update(fraction, now)
    const percent = fraction === undefined ? '' : ` ${Math.floor(100 * fraction)}%`
    const done = (left ? `${percent}, ${left}` : percent) + this.#whichFile
    // The line is cut to the terminal's width, because a line that wraps cannot be cleared.
    const width = (this.#stream.columns || 80) - 1
    const start = `[${stopwatch(now - this.#start)}] ${oneLine(activity)}`
    const line = (start.slice(0, Math.max(0, width - done.length)) + done).slice(0, width)
    if (line !== this.#shown) this.#stream.write(CLEAR_LINE + line)
    this.#shown = line
  }

  /** Removes the progress line for good, and prints the warnings that were held back. */
  finish(): void {
    clearTimeout(this.#redraw)
    this.#clear()
    for (const { count, last } of this.#warnings.values()) {
      const unseen = count - MAX_REPEATS - 1
      if (unseen >= 0) this.say(unseen > 0 ? `${last} (and ${unseen} more like it)` : last)
    }
    this.#warnings.clear()
  }

  #clear(): void {
    if (this.#shown) this.#stream.write(CLEAR_LINE)
    this.#shown = ''
  }

  note(file: string, message: string): void {
    if (this.#stream.isTTY) this.warn(file, message, 'note')
  }

  warn(file: string, message: string, label = 'warning'): void {
    const kind = message.replace(/-?\d[\d.,]*(e[-+]\d+)?/g, '0')
    const count = (this.#warnings.get(kind)?.count ?? 0) + 1
    const last = `${label}: ${file}: ${message}`
    this.#warnings.set(kind, { count, last })
    if (count <= MAX_REPEATS) this.say(last)
  }

  say(message: string): void {
    this.#clear()
    this.#stream.write(`pointset: ${oneLine(withFlags(withoutPassword(message)))}\n`)
  }
}

export const oneLine = (text: string): string => text.replace(/\p{Cc}+/gu, ' ')

/**
 * Hides the password of a Redis URL. The argument parser quotes a URL that follows a mistyped flag.
 */
const withoutPassword = (message: string): string =>
  message.replace(/(rediss?:\/\/)\S*@/gi, '$1***@')

/** Rewrites the library's "set the `scale` option to 1" as the command's "set --scale 1". */
const withFlags = (message: string): string =>
  message.replace(/the `(\w+)` option(?: to(?= (?!the )))?/g, '--$1')
