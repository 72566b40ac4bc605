/** Returns a name that `name` is probably a slip for. `column1` and `column2` are two names. */
export function findNearName(name: string, others: Iterable<string>): string | undefined {
  const limit = name.length < 4 ? 0 : name.length < 8 ? 1 : 2
  const dropDigits = (text: string) => text.replace(/\d/g, '')
  return [...others].find(
    (other) => dropDigits(other) !== dropDigits(name) && isWithin(simplify(name), simplify(other), limit),
  )
}

export function formatGuess(guess: string | undefined): string {
  return guess === undefined ? '' : ` Did you mean "${guess}"?`
}

const simplify = (name: string) => name.toLowerCase().replace(/[-_ ]/g, '')

/** Whether so many slips turn one text into the other. A slip adds, drops or changes a letter, or swaps two. */
function isWithin(a: string, b: string, slips: number): boolean {
  let same = 0
  while (same < a.length && a[same] === b[same]) same++
  if (same === a.length && same === b.length) return true
  if (slips === 0) return false
  const skip = (inA: number, inB: number) => isWithin(a.slice(same + inA), b.slice(same + inB), slips - 1)
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same]
  return skip(1, 0) || skip(0, 1) || skip(1, 1) || (isSwap && skip(2, 2))
}
