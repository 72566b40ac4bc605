export type Encoding = 'br' | 'gzip'

const NONE: readonly Encoding[] = []
const MAX_REMEMBERED = 64
const MAX_LENGTH = 200
/** Browsers send few different values. */
const remembered = new Map<string, readonly Encoding[]>()

/** The encodings of ours that a client takes, best first. */
export function listAcceptedEncodings(header: string | undefined): readonly Encoding[] {
  if (header === undefined || header.length > MAX_LENGTH) return NONE
  let encodings = remembered.get(header)
  if (encodings === undefined) {
    if (remembered.size === MAX_REMEMBERED) remembered.clear()
    encodings = parse(header)
    remembered.set(header, encodings)
  }
  return encodings
}

function parse(header: string): Encoding[] {
  const weights = new Map<string, number>()
  for (const item of header.toLowerCase().split(',')) {
    const [name = '', weight = '1'] = item.split(/;\s*q=/)
    weights.set(name.trim(), Number(weight) || 0)
  }
  const weigh = (name: string) => weights.get(name) ?? weights.get('*') ?? 0
  return (['br', 'gzip'] as const)
    .filter((name) => weigh(name) > 0 && weigh(name) >= (weights.get('identity') ?? 0))
    .sort((a, b) => weigh(b) - weigh(a))
}
