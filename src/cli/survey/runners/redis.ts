/** What the driver and the workers share: the queue's name, its messages, and the connection. */

import type { Redis } from 'ioredis'
import { BAD_USAGE, causeOf, Failure } from '../../job/failure.js'

export const QUEUE_NAME = 'pointset'

/**
 * The only data that passes through Redis. The task and its output are files in the scratch folder.
 */
export interface Ticket {
  version: string
  taskFile: string
  outputFile: string
}

const CONNECT_MILLISECONDS = 5000
const RETRY_MILLISECONDS = 500

export interface Connection {
  bullmq: typeof import('bullmq')
  redis: Redis
  /** The server, without the user's name and password. */
  address: string
  /** Describes an error and hides the password, which a server may quote in its reply. */
  describe(error: unknown): string
}

/** Its errors never quote the URL, since any part of a malformed one may be the password. */
export function checkQueueUrl(text: string): URL {
  const expected = (what: string) => new Failure(`--queue: expected ${what}`, BAD_USAGE)
  const url = URL.canParse(text) ? new URL(text) : undefined
  const isRedis = url && /^rediss?:$/.test(url.protocol) && url.host !== ''
  // An `@` after the host means that a character such as `/` has cut the password short.
  if (!isRedis || (url.pathname + url.search + url.hash).includes('@')) {
    throw expected('a URL such as redis://host:6379, with any signs in its password %-encoded')
  }
  try {
    decodeURIComponent(`${url.username}:${url.password}`)
  } catch {
    throw expected('each % in the user name or the password to be written as %25')
  }
  const databases = [url.pathname.slice(1), ...url.searchParams.getAll('db')]
  if (databases.every((database) => /^(\d+\/?)?$/.test(database))) return url
  throw expected('a number for the database, as in redis://host:6379/2')
}

async function loadPeers() {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')])
  } catch (error) {
    if (!/MODULE_NOT_FOUND/.test(String((error as NodeJS.ErrnoException).code))) throw error
    throw new Failure('a queue needs two more packages beside pointset: npm install bullmq ioredis')
  }
}

/** Connects, or fails within 5 seconds. If the connection is lost later, it keeps reconnecting. */
export async function connect(text: string): Promise<Connection> {
  const url = checkQueueUrl(text)
  const [bullmq, { Redis }] = await loadPeers()
  const address = `${url.protocol}//${url.host}`
  let hasConnected = false
  // ioredis turns TLS on only for a scheme in lower case, which `href` always has.
  const redis = new Redis(url.href, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (hasConnected ? RETRY_MILLISECONDS : null),
  })
  const { password } = redis.options
  const describe = (error: unknown): string =>
    password ? causeOf(error).replaceAll(password, '***') : causeOf(error)

  let timer: NodeJS.Timeout | undefined
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, CONNECT_MILLISECONDS, new Error('it does not answer'))
      // The first `error` event gives the cause. `connect` rejects only with "connection is
      // closed".
      redis.on('error', reject)
      redis.connect().then(resolve, reject)
    })
  } catch (error) {
    redis.disconnect()
    throw new Failure(`cannot reach Redis at ${address}: ${describe(error)}`)
  } finally {
    clearTimeout(timer)
  }
  hasConnected = true
  return { bullmq, redis, address, describe }
}
