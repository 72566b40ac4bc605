/** Adds up the digits as `weigh` converts them. `place` counts from 0 at the rightmost digit. */
function weightedSum(digits: string, weigh: (digit: number, place: number) => number): number {
  let sum = 0
  for (let place = 0; place < digits.length; place++) {
    const character = digits[digits.length - 1 - place]
    sum += weigh(character === 'X' ? 10 : Number(character), place)
  }
  return sum
}

/** GS1's modulo 10, as in EAN, UPC and ISBN-13. */
export function gs1(digits: string): boolean {
  return weightedSum(digits, (digit, place) => digit * (place % 2 ? 3 : 1)) % 10 === 0
}

/** ISBN-10 and ISSN, where a last X stands for ten. */
export function modulo11(digits: string): boolean {
  return weightedSum(digits, (digit, place) => digit * (place + 1)) % 11 === 0
}

export function luhn(digits: string): boolean {
  return weightedSum(digits, (digit, place) => (place % 2 ? digit * 2 - (digit > 4 ? 9 : 0) : digit)) % 10 === 0
}

/** Identcode and Leitcode. */
export function deutschePost(digits: string): boolean {
  return weightedSum(digits, (digit, place) => digit * (place === 0 ? 1 : place % 2 ? 4 : 9)) % 10 === 0
}

/** POSTNET and PLANET. */
export function digitSum(digits: string): boolean {
  return weightedSum(digits, (digit) => digit) % 10 === 0
}

/** The check digit of UPC-E belongs to the UPC-A that it abbreviates. Its last data digit says where the zeros were. */
export function upcE(code: string): boolean {
  const last = Number(code[6])
  const kept = last <= 2 ? 3 : Math.min(last, 5) + 1
  const zeros = last <= 2 ? `${last}0000` : last <= 4 ? '00000' : `0000${last}`
  return gs1(`${code.slice(0, kept)}${zeros}${code.slice(kept, 6)}${code[7]}`)
}

/**
 * RM4SCC arranges 0 to Z in a six by six grid. The check character comes from the sums of the rows and of the columns.
 */
export function royalMail(code: string): boolean {
  const values = Array.from(code.replace(/[()]/g, ''), (character) => Number.parseInt(character, 36))
  const check = values.pop()
  const fold = (coordinate: (value: number) => number) =>
    values.reduce((sum, value) => sum + coordinate(value) + 1, 5) % 6
  return check === fold((value) => Math.floor(value / 6)) * 6 + fold((value) => value % 6)
}
