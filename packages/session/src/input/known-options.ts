import { OptionError } from '../errors.ts'

/** Advice for people who pass an option of `@fastify/session` or `express-session`. */
const REPLACEMENTS = new Map([
  ['cookie.maxAge', 'Put "idleTimeout" beside "secret" for a time that each request renews, or else "maxAge".'],
  ['cookie.expires', 'Put "maxAge" beside "secret".'],
  ['cookieName', 'Use cookie: { name }.'],
  ['rolling', 'Use "idleTimeout" for a time that each request renews, or else "maxAge".'],
  ['saveUninitialized', 'A session is stored once something is put in it.'],
])

/** Throws for an unknown option, because a misspelt one could silently leave a protection off. */
export function assertKnownOptions(options: object, known: readonly string[], prefix = ''): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown === undefined) return
  const remedy = REPLACEMENTS.get(prefix + unknown) ?? `There are: ${known.join(', ')}.`
  throw new OptionError(prefix + unknown, `does not exist. ${remedy}`)
}
