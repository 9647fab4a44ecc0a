export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Runs each contender once a round, starting with another each time. Gives the samples by name. */
export async function interleaved(contenders, rounds) {
  const names = Object.keys(contenders)
  const samples = Object.fromEntries(names.map(name => [name, []]))
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length]
      samples[name].push(await contenders[name]())
    }
  }
  return samples
}

const short = value => Number(value.toPrecision(3)).toLocaleString('en-US')

/** Prints each contender's median, its range, and its ratio to the first one's. */
export function report(title, unit, samples) {
  const [[baseName, base]] = Object.entries(samples)
  console.log(`\n${title}`)
  for (const [name, values] of Object.entries(samples)) {
    const range = `(${short(Math.min(...values))} to ${short(Math.max(...values))})`
    const ratio = name === baseName ? '' : `${short(median(values) / median(base))}× ${baseName}`
    console.log(`  ${name.padEnd(26)}${`${short(median(values))} ${unit}`.padStart(12)}  ${range.padEnd(22)}${ratio}`)
  }
}

/** Gives `samples` with each sample replaced by what `pick` takes from it. */
export function pickFrom(samples, pick) {
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, values.map(pick)]))
}

const MEASURES = [
  ['wall', 'wall time', 's'],
  ['cpu', 'CPU time', 's'],
  ['memory', 'peak memory', 'MB'],
]

/** Reports results of `measureNode`, with a table for each measure that this system gives. */
export function reportUsage(title, samples) {
  const [[first]] = Object.values(samples)
  for (const [field, label, unit] of MEASURES.filter(([field]) => field in first)) {
    const values = pickFrom(samples, usage => usage[field])
    report(`${title}: ${label}`, unit, values)
  }
}

export const range = length => Array.from({ length }, (_, index) => index)
