import type { Options } from 'prettier'

export type Prettier = Pick<typeof import('prettier'), 'format'>

/** The options that shape code. The others would add to it, or change what is in its strings. */
const STYLE_OPTIONS = [
  'printWidth',
  'tabWidth',
  'useTabs',
  'semi',
  'singleQuote',
  'trailingComma',
  'bracketSpacing',
  'objectWrap',
  'arrowParens',
  'experimentalTernaries',
  'experimentalOperatorPosition',
] as const

export function pickStyle(options: Options): Options {
  return Object.fromEntries(STYLE_OPTIONS.flatMap((name) => (name in options ? [[name, options[name]]] : [])))
}

/** Prettier, with the style of one file. */
export class Printer {
  readonly width: number
  readonly unit: string
  readonly options: Options
  readonly #tabWidth: number
  readonly #prettier: Prettier

  constructor(prettier: Prettier, options: Options) {
    this.#prettier = prettier
    this.#tabWidth = options.tabWidth ?? 2
    this.width = options.printWidth ?? 80
    this.unit = options.useTabs ? '\t' : ' '.repeat(this.#tabWidth)
    this.options = {
      ...pickStyle(options),
      quoteProps: 'preserve',
      embeddedLanguageFormatting: 'off',
    }
  }

  /** The room that is left after some indentation. Deep in a page, a line may be longer, so that code stays readable. */
  findRoom(indentation: string): number {
    const used = indentation.replaceAll('\t', ' '.repeat(this.#tabWidth)).length
    return Math.max(this.width - used, Math.ceil(this.width * 0.75))
  }

  /** Resolves to `undefined` for code that Prettier cannot read. */
  async print(code: string, options: Options): Promise<string | undefined> {
    return this.#prettier.format(code, { ...this.options, ...options }).catch(() => undefined)
  }
}

/** Prettier may change its own result once more, which a second run would show. So it is asked until it agrees. */
export async function settle(
  code: string,
  print: (code: string) => Promise<string | undefined>,
): Promise<string | undefined> {
  let current: string | undefined = code
  for (let round = 0; round < 4 && current !== undefined; round++) {
    const next: string | undefined = await print(current)
    if (next === current) return next
    current = next
  }
  return undefined
}
