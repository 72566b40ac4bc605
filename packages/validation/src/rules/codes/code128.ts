type CodeSet = 'A' | 'B' | 'C'

/** How barcode fonts print the values 96 to 106: functions, shift, code sets C, B and A, the three starts, and stop. */
const SPECIALS = 'Çüéâäàå‡ˆ‰Š'
const STARTS: Record<string, CodeSet> = { '‡': 'A', ˆ: 'B', '‰': 'C' }
const SWITCHES: Record<string, CodeSet> = { à: 'A', ä: 'B', â: 'C' }
const SHIFT = 'é'
const STOP = 'Š'

/** The value of a character in code set A or B. If `set` is undefined, the characters of both are accepted. */
function getSymbolValue(set: CodeSet | undefined, character: string): number | undefined {
  const special = SPECIALS.indexOf(character)
  if (special >= 0) return special < 7 ? 96 + special : undefined
  const code = character.charCodeAt(0)
  if (code < 32) return set === 'B' ? undefined : code + 64
  return code < (set === 'A' ? 96 : 128) ? code - 32 : undefined
}

/** The symbol values after the start character. Text with no start character may be any ASCII. */
function parseSymbols(code: string): number[] | undefined {
  let set = STARTS[code.charAt(0)]
  const data = code.slice(set ? 1 : 0, code.endsWith(STOP) ? -1 : undefined)
  const values: number[] = []
  for (let index = 0; index < data.length; index++) {
    const character = data.charAt(index)
    const isLast = index === data.length - 1
    let value: number | undefined
    // The check character can be any symbol, whichever code set is active.
    if (isLast) value = getSymbolValue(undefined, character)
    else if (set !== 'C')
      value = getSymbolValue(set && data[index - 1] === SHIFT ? (set === 'A' ? 'B' : 'A') : set, character)
    else if (/^\d\d/.test(data.slice(index, index + 2))) value = Number(data.slice(index, ++index + 1))
    else if ('äàå'.includes(character)) value = getSymbolValue(undefined, character)
    if (value === undefined) return undefined
    values.push(value)
    set = SWITCHES[character] ?? set
  }
  return values
}

export function isCode128(code: string): boolean {
  return parseSymbols(code) !== undefined
}

/** Modulo 103, which needs the start and stop characters. */
export function code128(code: string): boolean {
  const values = parseSymbols(code) ?? []
  const check = values.pop()
  if (!STARTS[code.charAt(0)] || !code.endsWith(STOP)) return false
  return (
    values.reduce(
      (sum, value, index) => (sum + value * (index + 1)) % 103,
      (96 + SPECIALS.indexOf(code.charAt(0))) % 103,
    ) === check
  )
}
