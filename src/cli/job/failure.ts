import { getSystemErrorMap } from 'node:util'

export const BAD_DATA = 1
export const BAD_USAGE = 2

/** An error that ends the command with a one-line message and an exit code. */
export class Failure extends Error {
  readonly exitCode: number

  constructor(message: string, exitCode = BAD_DATA) {
    super(message)
    this.exitCode = exitCode
  }
}

/**
 * Describes an error for the user. Node's own message would name a system call and a temporary
 * file.
 */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error)
  const { errno = 0, code } = error as NodeJS.ErrnoException
  // zlib's error numbers overlap the system's, so they must not be looked up as system errors.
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

/**
 * Runs one of the library's option checks. An error that starts with an option's name, such as
 * "voxel: ...", becomes a usage error about the flag, "--voxel: ...".
 */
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
