// Code 39 and Code 93 share an alphabet. Their extended forms encode the rest of ASCII as a shift character and a
// letter.

export const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%'
/** The characters that represent Code 93's four shift symbols, whose values are 43 to 46. */
export const CODE93_SHIFTS = '!"§&'
const SHIFTS = '$%/+'

/** Ranges of ASCII, as [first code, last code, shift character, letter for the first code]. */
const PAIRS = [
  [0, 0, '%', 'U'],
  [1, 26, '$', 'A'],
  [27, 31, '%', 'A'],
  [33, 58, '/', 'A'],
  [59, 63, '%', 'F'],
  [64, 64, '%', 'V'],
  [91, 95, '%', 'K'],
  [96, 96, '%', 'W'],
  [97, 122, '+', 'A'],
  [123, 127, '%', 'P'],
] as const

function encodeAsPair(character: string, valueOfShift: (shift: string) => number): number[] {
  const code = character.charCodeAt(0)
  const [first, , shift, letter] = PAIRS.find(([first, last]) => code >= first && code <= last) ?? []
  return shift ? [valueOfShift(shift), ALPHABET.indexOf(letter as string) + code - (first as number)] : [Number.NaN]
}

export function code39(code: string, isExtended = false): boolean {
  const values = Array.from(code.slice(0, -1)).flatMap((character) =>
    !isExtended || (ALPHABET.includes(character) && !SHIFTS.includes(character))
      ? ALPHABET.indexOf(character)
      : encodeAsPair(character, (shift) => ALPHABET.indexOf(shift)),
  )
  return code.length > 1 && ALPHABET[values.reduce((sum, value) => sum + value, 0) % 43] === code.at(-1)
}

export function code93(code: string, isExtended = false): boolean {
  const symbols = ALPHABET + CODE93_SHIFTS
  const values = Array.from(code.slice(0, -2)).flatMap((character) =>
    !isExtended || ALPHABET.includes(character)
      ? symbols.indexOf(character)
      : encodeAsPair(character, (shift) => 43 + SHIFTS.indexOf(shift)),
  )
  for (const maxWeight of [20, 15]) {
    values.push(
      values.reduce((sum, value, index) => sum + value * (((values.length - 1 - index) % maxWeight) + 1), 0) % 47,
    )
  }
  return (
    code.length > 2 &&
    values
      .slice(-2)
      .map((value) => symbols[value])
      .join('') === code.slice(-2)
  )
}
