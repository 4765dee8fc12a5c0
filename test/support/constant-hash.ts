import { vi } from 'vitest'

// Every hash ends in `finish`, and the kernel's ends in a product with its seed, which does too.
vi.mock('../../src/core/hash/mix.js', async (original) => ({
  ...(await original()),
  finish: () => 0,
}))
