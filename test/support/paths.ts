import { vi } from 'vitest'
import * as kernel from '../../src/core/kernel/run.js'

export function withoutKernel(run) {
  const spy = vi.spyOn(kernel, 'runKernel').mockReturnValue(undefined)
  try {
    return run()
  } finally {
    spy.mockRestore()
  }
}

/** Runs something, and fails unless the kernel took part. */
export function throughKernel(run) {
  const spy = vi.spyOn(kernel, 'runKernel')
  try {
    const result = run()
    if (!spy.mock.results.some(({ value }) => value)) throw new Error('The kernel was not used')
    return result
  } finally {
    spy.mockRestore()
  }
}
