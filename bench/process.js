/** One Node process of the benchmark. It performs one task, and sends the outcome to `engines.js`. */

import { perform } from './tasks.js'

const outcome = await perform(JSON.parse(process.argv[2])).then(
  (result) => ({ result }),
  (error) => ({ error: error.stack }),
)
process.send(outcome)
