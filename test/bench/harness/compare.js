const quantile = (numbers, share) => numbers.toSorted((a, b) => a - b)[Math.round((numbers.length - 1) * share)]
export const median = (numbers) => quantile(numbers, 0.5)

export const report = (label, result) => console.log(`  ${label.padEnd(52)}${result}`)

/** Measures each of `{ name: () => number }` once to warm up, then in rounds of alternating order. */
async function measure(measures, rounds, unit) {
  const names = Object.keys(measures)
  const results = Object.fromEntries(names.map((name) => [name, []]))
  for (const name of names) await measures[name]()
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) results[name].push(await measures[name]())
  }
  for (const name of names) report(name, `${Math.round(median(results[name]))} ${unit}`)
  return results
}

/** Prints the median of a ratio, taken round by round, with the range of the middle half. */
function reportRatio(results, { ours, peer, target }, isMet) {
  const ratios = results[ours].map((result, round) => result / results[peer][round])
  const spread = `${quantile(ratios, 0.25).toFixed(2)} to ${quantile(ratios, 0.75).toFixed(2)}`
  const verdict = target ? `, target ${target}: ${isMet(median(ratios), target) ? 'met' : 'MISSED'}` : ''
  report(`${ours} / ${peer}`, `${median(ratios).toFixed(2)}x (${spread})${verdict}`)
}

/** Compares rates. Each comparison is `{ ours, peer, target }`, and more is better. */
export async function compare(measures, comparisons, { rounds, unit }) {
  const rates = await measure(measures, rounds, unit)
  for (const each of comparisons) reportRatio(rates, each, (ratio, target) => ratio >= target)
}

/** Compares the milliseconds of the first measure with those of the second, where less is better. */
export async function compareTimes(measures, { rounds, target }) {
  const [ours, peer] = Object.keys(measures)
  reportRatio(await measure(measures, rounds, 'ms'), { ours, peer, target }, (ratio) => ratio <= target)
}
