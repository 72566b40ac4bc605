// What the plugins say about themselves. The other end of each is the inspect.ts of its package.
import type { LoadedApp } from './app.ts'

const INSPECT = Symbol.for('pagewright.inspect')

export interface ViewsFacts {
  readonly kind: 'views'
  readonly extensions: readonly string[]
  readonly layout: string | false
  readonly defaultContext: object | undefined
  readonly strictVariables: boolean
  readonly delimiters: { open: string; middle: string; close: string }
  readonly localsName: string
  readonly ownNames: readonly string[]
  readonly customHelpers: readonly string[]
  readonly files: readonly string[]
  isEjs(file: string): boolean
  read(file: string): string
  compile(file: string): void
  resolve(role: 'view' | 'include' | 'layout', name: string, from?: string): string
  clearCache(): void
}

export interface PageFacts {
  readonly template: string | undefined
  readonly code: string | undefined
  readonly guards: readonly string[]
  readonly layouts: readonly string[]
  readonly hasSiteLayout: boolean
  readonly isErrorPage: boolean
  missField(action: string, name: string): string[] | undefined
}

export interface PagesFacts {
  readonly kind: 'pages'
  readonly dirs: readonly string[]
  readonly extensions: readonly string[]
  readonly pages: readonly PageFacts[]
}

export interface Facts {
  readonly views: readonly ViewsFacts[]
  readonly sites: readonly PagesFacts[]
}

/** The decorators of every context, under whatever names they were given. */
export function decoratorsOf({ contexts }: LoadedApp): object[] {
  const values = contexts.flatMap((context) =>
    Object.values(Object.getOwnPropertyDescriptors(context)).map(({ value }) => value),
  )
  return [...new Set(values.filter((value) => typeof value?.[INSPECT] === 'function'))]
}

export function factsOf(app: LoadedApp): Facts {
  const all: (ViewsFacts | PagesFacts)[] = decoratorsOf(app).map((decorator) =>
    Reflect.get(decorator, INSPECT).call(decorator),
  )
  return { views: all.filter((each) => each.kind === 'views'), sites: all.filter((each) => each.kind === 'pages') }
}
