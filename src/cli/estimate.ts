/** A guess means little before so much time has passed, and so much has been done. */
const MIN_MILLISECONDS = 2000
const MIN_FRACTION = 0.005

/** Guesses the time left from a fraction that rises. One that falls, or is absent, starts afresh. */
export class Estimate {
  #start: { time: number; fraction: number } | undefined
  #latest = 0

  /** Such as "about 3 min left", or nothing while it is too early to say. `time` is in ms. */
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

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`
  const minutes = Math.round(seconds / 60)
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`
}
