import { Estimate } from './estimate.js'

export interface Stream {
  write(data: string | Uint8Array, done?: (error?: Error | null) => void): unknown
  isTTY?: boolean
  columns?: number
}

export interface Streams {
  stdin?: AsyncIterable<Uint8Array>
  stdout: Stream
  stderr: Stream
}

/** Progress appears after this many milliseconds, or at once if the inputs have this many bytes. */
const LONG_MILLISECONDS = 500
const LONG_BYTES = 32 << 20
const CLEAR_LINE = '\r\x1b[K'

/**
 * Writes messages to standard error. On a terminal it also keeps one line of progress, which it
 * clears before each message.
 */
export class Terminal {
  private readonly stream: Stream
  private showsFrom = performance.now() + LONG_MILLISECONDS
  private shown = ''
  private readonly estimate = new Estimate()

  constructor(stream: Stream) {
    this.stream = stream
  }

  expectBytes(size: number): void {
    if (size >= LONG_BYTES) this.showsFrom = 0
  }

  progress(activity: string, fraction?: number): void {
    if (!this.stream.isTTY || performance.now() < this.showsFrom) return
    const left = this.estimate.update(fraction, performance.now())
    const percent = fraction === undefined ? '' : ` ${Math.floor(100 * fraction)}%`
    const done = left ? `${percent}, ${left}` : percent
    // The line is cut to the terminal's width, because a line that wraps cannot be cleared.
    const buffer = (this.stream.columns || 80) - 1 - done.length
    const line = oneLine(activity).slice(0, buffer) + done
    if (line !== this.shown) this.stream.write(CLEAR_LINE + line)
    this.shown = line
  }

  clear(): void {
    if (this.shown) this.stream.write(CLEAR_LINE)
    this.shown = ''
  }

  warn(file: string, message: string): void {
    this.say(`warning: ${file}: ${message}`)
  }

  say(message: string): void {
    this.clear()
    this.stream.write(`pointset: ${oneLine(withFlags(withoutPassword(message)))}\n`)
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
