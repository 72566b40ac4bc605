// In ICU an apostrophe before a brace, a tag or `#` starts a quotation, so `l'{name}` would print `l{name}`. At the end
// of a word it is the apostrophe of French or Italian, unless another one closes the quotation, as in `x'{name}'`.

const WORD_END = /(?<=[\p{L}\p{M}}]|<\/[^<>]+>)'/uy
const ARGUMENT = /'\{\s*[^\s{},'#<>]+\s*(?:,|\}(?!'))/y
const START_TAG = /'<[a-z][^<>']*>(?!')/iy
const END_TAG = /'<\/[a-z][^<>']*>(?!')/iy
const IN_BRANCH = /'(?:\}+(?![}'])|#(?!'))/y
const QUOTATION = /'[{}<>](?:[^']|'')*'?|'#+'/y

/** Doubles each apostrophe that is meant as text, which is how ICU writes one. */
export function keepApostrophes(source: string): string {
  if (!source.includes("'")) return source
  let kept = ''
  let depth = 0
  for (let at = 0; at < source.length; ) {
    const read = (pattern: RegExp) => {
      pattern.lastIndex = at
      return pattern.exec(source)?.[0]
    }
    let piece = source[at] as string
    if (piece === '{') depth++
    else if (piece === '}') depth--
    else if (source.startsWith("''", at)) piece = "''"
    else if (piece === "'") {
      const endsWord = read(WORD_END) && (read(ARGUMENT) || read(START_TAG) || (depth > 0 && read(IN_BRANCH)))
      if (endsWord || (read(END_TAG) && /<[a-z]/i.test(kept))) kept += "'"
      else piece = read(QUOTATION) ?? piece
    }
    kept += piece
    at += piece.length
  }
  return kept
}
