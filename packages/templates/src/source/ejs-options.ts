/** The options of the `ejs` package that affect templates. Each has the same meaning as in ejs. */
export interface EjsOptions {
  delimiter?: string
  openDelimiter?: string
  closeDelimiter?: string
  rmWhitespace?: boolean
  /** Strict-mode JavaScript. Data is then reached through `locals` alone. */
  strict?: boolean
  /** `false` reaches data through `locals` alone. */
  _with?: boolean
  localsName?: string
  destructuredLocals?: readonly string[]
  outputFunctionName?: string
  /** Lets includes see what a template assigns to its data, as ejs 3 did. */
  unsafePrototypeLocals?: boolean
  /** Replaces the escaping of `<%= %>`. */
  escape?(value: unknown): unknown
  escapeFunction?(value: unknown): unknown
  /** The value of `this` in templates. */
  context?: object
  /** Where includes that start with `/` are looked for. */
  root?: string | readonly string[]
  /** More folders for includes. */
  views?: readonly string[]
  /** Redirects an include to another file, or supplies its text. */
  includer?(name: string, file: string | undefined): { filename?: string; template?: string } | null | undefined
}

/** How names are looked up in a template, derived from the ejs options. */
export interface Dialect {
  readonly localsName: string
  /** Whether `title` means `locals.title`. */
  readonly bareNames: boolean
  /** The names that ejs itself defines in a template, such as `include` and `locals`. */
  readonly ownNames: ReadonlySet<string>
  readonly hasOwnEscape: boolean
}

export function createDialect(options: EjsOptions): Dialect {
  const localsName = options.localsName || 'locals'
  const ownNames = new Set([localsName, 'include', 'escapeFn', '__append', '__filename', '__line'])
  if (options.outputFunctionName) ownNames.add(options.outputFunctionName)
  const hasOwnEscape = (options.escape ?? options.escapeFunction) != null
  return { localsName, ownNames, hasOwnEscape, bareNames: !options.strict && options._with !== false }
}

/** The three parts of `<%` and `%>`. */
export interface Delimiters {
  readonly open: string
  readonly middle: string
  readonly close: string
}

export function getDelimiters(options: EjsOptions): Delimiters {
  return { open: options.openDelimiter || '<', middle: options.delimiter || '%', close: options.closeDelimiter || '>' }
}

/** Picks the options that decide what a template means. They are plain data. */
export function pickSyntaxOptions(options: EjsOptions): EjsOptions {
  const { open, middle, close } = getDelimiters(options)
  return {
    openDelimiter: open,
    delimiter: middle,
    closeDelimiter: close,
    rmWhitespace: Boolean(options.rmWhitespace),
    strict: options.strict,
    _with: options._with !== false,
    localsName: options.localsName || 'locals',
    destructuredLocals: options.destructuredLocals ?? [],
    outputFunctionName: options.outputFunctionName,
  }
}

/** Options that give the same text here compile a template to the same code. */
export function describeSyntax(options: EjsOptions): string {
  return JSON.stringify([Object.values(pickSyntaxOptions(options)), createDialect(options).hasOwnEscape])
}
