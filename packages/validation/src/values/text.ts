/** The text of a string or an integer, which is what rules about codes and digits take. */
export function toCodeText(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  return Number.isSafeInteger(value) || typeof value === 'bigint' ? String(value) : undefined
}

/** The text of a string or any finite number. */
export function toScalarText(value: unknown): string | undefined {
  return Number.isFinite(value) ? String(value) : toCodeText(value)
}

export function countCodePoints(text: string): number {
  if (!/[\ud800-\udbff]/.test(text)) return text.length
  let count = 0
  for (let index = 0; index < text.length; count++) index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1
  return count
}
