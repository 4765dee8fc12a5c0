/** No estimate is shown until this much time has passed and this fraction of the work is done. */
const MIN_MILLISECONDS = 2000
const MIN_FRACTION = 0.005

/**
 * Estimates the time left from the fraction done. It restarts if the fraction falls or is absent.
 */
export class Estimate {
  #start: { time: number; fraction: number } | undefined
  #latest = 0

  /** Returns text such as "about 3 min left", or undefined if it is too early. `time` is in ms. */
  update(fraction: number | undefined, time: number): string | undefined {
    if (fraction === undefined || fraction < this.#latest) this.#start = undefined
    this.#latest = fraction ?? 0
    if (fraction === undefined) return undefined
    this.#start ??= { time, fraction }
    const [elapsed, done] = [time - this.#start.time, fraction - this.#start.fraction]
    if (elapsed < MIN_MILLISECONDS || done < MIN_FRACTION) return undefined
    return `about ${duration((elapsed * (1 - fraction)) / done / 1000)} left`
  }
}

/** Formats a time as a stopwatch does, such as 0:07 or 1:02:07. */
export function stopwatch(milliseconds: number): string {
  const seconds = Math.floor(milliseconds / 1000)
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60]
  const padded = (count: number): string => String(count).padStart(2, '0')
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`
  const minutes = Math.round(seconds / 60)
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}
