const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

/**
 * Measures each of `{ name: () => rate }` once to warm up, then in rounds of alternating order.
 * Prints the median of each `{ ours, peer, target }` ratio, taken round by round, with its spread.
 */
export async function compare(measures, comparisons, { rounds, unit }) {
  const names = Object.keys(measures)
  const rates = Object.fromEntries(names.map((name) => [name, []]))
  for (const name of names) await measures[name]()
  for (let round = 0; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) rates[name].push(await measures[name]())
  }

  for (const name of names) console.log(`  ${name.padEnd(52)}${Math.round(median(rates[name]))} ${unit}`)
  for (const { ours, peer, target } of comparisons) {
    const ratios = rates[ours].map((rate, round) => rate / rates[peer][round])
    const spread = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`
    const verdict = target ? `, target ${target}: ${median(ratios) >= target ? 'met' : 'MISSED'}` : ''
    console.log(`  ${`${ours} / ${peer}`.padEnd(52)}${median(ratios).toFixed(2)}x (${spread})${verdict}`)
  }
}
