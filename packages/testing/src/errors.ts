type Code =
  | 'PW_TESTING_USAGE'
  | 'PW_TESTING_NOT_FOUND'
  | 'PW_TESTING_AMBIGUOUS'
  | 'PW_TESTING_DISABLED'
  | 'PW_TESTING_VALUE'
  | 'PW_TESTING_ORIGIN'
  | 'PW_TESTING_REDIRECTS'
  | 'PW_TESTING_ENCODING'
  | 'PW_TESTING_STREAM'

/** A test asked for something that a visitor could not do. */
export class TestingError extends Error {
  readonly code: Code

  constructor(code: Code, message: string, options?: ErrorOptions) {
    super(message, options)
    this.code = code
  }
}

export const USE_POST = 'To send what a visitor could not, use client.post().'

const MAX_LISTED = 40

export const quote = (text: string) => JSON.stringify(text)

export function formatList(items: readonly string[]): string {
  const unique = [...new Set(items)]
  const rest = unique.length > MAX_LISTED ? ` and ${unique.length - MAX_LISTED} more` : ''
  return unique.slice(0, MAX_LISTED).join(', ') + rest || 'none'
}

/** A misspelt option would otherwise press the wrong button without a word. */
export function checkOptions(call: string, options: object, known: readonly string[]): void {
  const problem = findProblem(options, known)
  if (problem) throw new TestingError('PW_TESTING_USAGE', `${call} ${problem}. Its options are: ${formatList(known)}.`)
}

function findProblem(options: object, known: readonly string[]): string | undefined {
  if (typeof options !== 'object' || options === null) return 'takes its options as an object'
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  return unknown && `has no option ${quote(unknown)}`
}
