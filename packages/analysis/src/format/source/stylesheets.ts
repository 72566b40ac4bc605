export const KEEPS_SPACE = /white-?space(?:-collapse)?['"]?\s*:\s*['"]?\s*(?:-\w+-)?(?:pre|break-spaces|var\()/i
const APPLIES_CLASS = /@apply[^;]*whitespace-(?:pre|break)/

/**
 * Lists the `.class`, `#id` or element of each rule that makes white space show. Of a longer selector that is the last
 * class or id, which covers at least what the whole selector matches.
 */
export function listKeepingSelectors(css: string): string[] {
  if (!KEEPS_SPACE.test(css) && !APPLIES_CLASS.test(css)) return []
  const found: string[] = []
  const open: string[] = []
  const parts = css.replace(/\/\*[\s\S]*?\*\//g, '').split(/([{};])/)
  for (let at = 0; at < parts.length; at += 2) {
    const part = parts[at] as string
    if (parts[at + 1] === '{') open.push(part)
    else if (KEEPS_SPACE.test(part) || APPLIES_CLASS.test(part)) found.push(...readSelectors(open))
    if (parts[at + 1] === '}') open.pop()
  }
  return found
}

function readSelectors(nested: readonly string[]): string[] {
  const innermost = nested.findLast((each) => /^\s*[^@&\s]/.test(each)) ?? ''
  return innermost
    .replace(/:(?:not|has|nth-[\w-]+)\([^()]*\)|\[[^\]]*\]/g, '')
    .split(',')
    .filter((selector) => !/::|:(?:before|after)\b/.test(selector))
    .flatMap((selector) => {
      const names = selector.match(/[.#](?:[\w-]|\\.)+/g)
      const element = selector.match(/(?<![\w:-])[a-z][\w-]*/gi)?.at(-1)
      return names?.at(-1)?.replaceAll('\\', '') ?? element?.toLowerCase() ?? []
    })
}

/** The content of a template's `style` elements. */
export function findStyles(text: string): string {
  return [...text.matchAll(/<style\b[^>]*>([\s\S]*?)<\/style/gi)].map((match) => match[1]).join('\n')
}
