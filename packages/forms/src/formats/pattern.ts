/** Without the `u` flag, `.` and `[^a]` match half of an emoji. In a browser they match all of it, so `.{2}` differs. */
const MATCHES_HALF_A_CHARACTER = /(?<!\\)(?:\\\\)*(?:\.|\[\^|\\[SWD]|\\u[dD][89a-fA-F])|[\u{10000}-\u{10ffff}]/u
const HAS_AN_EMOJI = String.raw`.*[\u{10000}-\u{10ffff}].*`

/**
 * The `pattern` attribute for a regular expression, or `undefined` if none would accept all that it accepts.
 * A browser matches the attribute against the whole value, with the `v` flag. `alternatives` are accepted too.
 */
export function toHtmlPattern({ source, flags }: RegExp, alternatives: readonly string[]): string | undefined {
  const isUnicode = /[uv]/.test(flags)
  // The attribute takes no flags. And without `u`, an expression reads `\p{L}` as plain letters, which a browser does not.
  if (/[ims]/.test(flags) || (!isUnicode && /\\[pPu]\{/.test(source))) return undefined
  const escaped = flags.includes('v') ? source : escapeInClasses(source)
  if (!flags.includes('v') && /--/.test(escaped.match(CLASS_OR_ESCAPE)?.join(' ') ?? '')) return undefined

  const isWhole = /^\^[^|]*[^\\|]\$$/.test(source)
  const emoji = !isUnicode && MATCHES_HALF_A_CHARACTER.test(source) ? [HAS_AN_EMOJI] : []
  const pattern = [isWhole ? escaped : `.*(?:${escaped}).*`, ...alternatives, ...emoji].join('|')
  try {
    new RegExp(pattern, 'v')
    return pattern
  } catch {
    return undefined
  }
}

const CLASS_OR_ESCAPE = /\\.|\[(\^?)((?:\\.|[^\]\\])*)\]/g

/** Under `v`, a hyphen at the end of a character class and some other signs in one need a backslash. */
function escapeInClasses(source: string): string {
  return source.replace(CLASS_OR_ESCAPE, (whole, negation: string | undefined, members: string) => {
    if (negation === undefined) return whole
    const addBackslash = (sign: string) => (sign.length === 1 ? `\\${sign}` : sign)
    return `[${negation}${members.replace(/\\.|^-|-$|[()[{}/|]|&(?=&)/g, addBackslash)}]`
  })
}
