import { getSystemErrorMap } from 'node:util'

export const BAD_DATA = 1
export const BAD_USAGE = 2

/** Ends the command with one line and an exit code. */
export class Failure extends Error {
  readonly exitCode: number

  constructor(message: string, exitCode = BAD_DATA) {
    super(message)
    this.exitCode = exitCode
  }
}

/** What went wrong, in words. Node's own message would name a system call and a temporary file. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const { errno = 0, code } = error as NodeJS.ErrnoException
  // zlib numbers its errors as the system does, with other meanings.
  if (typeof code === 'string' && code.startsWith('Z_')) return `bad gzip data: ${error.message}`
  if (/allocation failed/i.test(error.message)) return 'there is not enough memory'
  return getSystemErrorMap().get(errno)?.[1] ?? error.message
}

const inFile = (file: string, error: unknown): Failure =>
  error instanceof Failure ? error : new Failure(`${file}: ${causeOf(error)}`)

/** Runs `action`, and starts the message of any error with the file's name. */
export async function withFileName<T>(file: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action()
  } catch (error) {
    throw inFile(file, error)
  }
}

/** The same, for a synchronous action. */
export function withFileNameSync<T>(file: string, action: () => T): T {
  try {
    return action()
  } catch (error) {
    throw inFile(file, error)
  }
}

/** Runs a check of the library's, whose errors start with the name of an option: here a flag. */
export function checkFlags<T>(file: string | undefined, check: () => T): T {
  try {
    return check()
  } catch (error) {
    const cause = causeOf(error).replace(/^[a-z]+:/, '--$&')
    const isMisuse = error instanceof TypeError || error instanceof RangeError
    const message = file === undefined ? cause : `${file}: ${cause}`
    throw new Failure(message, isMisuse && cause.startsWith('--') ? BAD_USAGE : BAD_DATA)
  }
}
