/** In CLDR, the category of a larger whole number depends only on its last three digits, unless those are all zero. */
const CYCLE = 1000
/** Each entry for larger numbers is checked with this many thousands before its three digits. */
const PROBES = [1, 20, 1_234_000]

/** Returns a function that gives the same category as `Intl.PluralRules#select`, from a table for whole numbers. */
export function createPluralSelector(locale: string, type?: Intl.PluralRuleType): (value: number) => string {
  const rules = new Intl.PluralRules(locale, { type })
  /** The numbers below `CYCLE`, and then the last digits of larger ones. `null` is where the probes disagreed. */
  const categories = new Array<string | null | undefined>(2 * CYCLE).fill(undefined)

  function learn(index: number): string | null {
    if (index < CYCLE) return rules.select(index)
    const [first, ...others] = PROBES.map((thousands) => rules.select(thousands * CYCLE + index - CYCLE))
    return index > CYCLE && others.every((other) => other === first) ? (first as string) : null
  }

  return (value) => {
    if (!Number.isSafeInteger(value) || value < 0) return rules.select(value)
    const index = value < CYCLE ? value : CYCLE + (value % CYCLE)
    if (categories[index] === undefined) categories[index] = learn(index)
    return categories[index] ?? rules.select(value)
  }
}
