const quantile = (numbers, share) => numbers.toSorted((a, b) => a - b)[Math.round((numbers.length - 1) * share)]
export const median = (numbers) => quantile(numbers, 0.5)

export const report = (label, result) => console.log(`  ${label.padEnd(52)}${result}`)

/**
 * Measures each of `{ name: () => rate }` once to warm up, then in rounds of alternating order.
 * Prints the median of each `{ ours, peer, target }` ratio, taken round by round, with the range of the middle half.
 */
export async function compare(measures, comparisons, { rounds, unit }) {
  const names = Object.keys(measures)
  const rates = Object.fromEntries(names.map((name) => [name, []]))
  for (const name of names) await measures[name]()
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) rates[name].push(await measures[name]())
  }

  for (const name of names) report(name, `${Math.round(median(rates[name]))} ${unit}`)
  for (const { ours, peer, target } of comparisons) {
    const ratios = rates[ours].map((rate, round) => rate / rates[peer][round])
    const spread = `${quantile(ratios, 0.25).toFixed(2)} to ${quantile(ratios, 0.75).toFixed(2)}`
    const verdict = target ? `, target ${target}: ${median(ratios) >= target ? 'met' : 'MISSED'}` : ''
    report(`${ours} / ${peer}`, `${median(ratios).toFixed(2)}x (${spread})${verdict}`)
  }
}
