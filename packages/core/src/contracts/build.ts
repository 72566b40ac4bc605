// How the plugins take part in `pagewright build`. While the command starts the app, they record what they find on the
// disk. In dist/, a module that loads before the app's own gives those results back.
import type { PathLike } from '../paths.ts'

const BUILD = Symbol.for('pagewright.build')

/** The dist/ folder that the app runs from. */
export interface Build {
  /** Returns the absolute path of a file of the app. A path from the working directory leads into the build. */
  locate(path: PathLike): string
  contains(path: string): boolean
  /** Returns what was recorded under this key, or `undefined`. */
  recall(key: readonly unknown[]): unknown
  /** Whether the build has a file, though the next build may have replaced dist/. `undefined` leaves that to the disk. */
  hasFile?(path: string): boolean | undefined
  /** Returns a template, or a text that a template may include, as it was when the app started. */
  readFile?(path: string): Buffer | undefined
  findTemplate(file: string): BuiltTemplate | undefined
  /** Returns the default export of a code-behind or a guard, or `undefined` if the build does not have that file. */
  importCode(file: string): Promise<{ default: unknown } | undefined>
  /** What Vite has built, and the folder that has it. */
  readonly viteManifest: { readonly data: unknown; readonly dir: string } | undefined
}

export interface TemplateFacts {
  /** The options that its code depends on. A renderer with other options compiles the file again. */
  readonly syntax: string
  readonly layout: string | false | undefined
  readonly writesBytes: boolean
}

/** An EJS template as JavaScript: the parameters and the body of a function that creates it. */
export interface TemplateCode extends TemplateFacts {
  readonly parameters: readonly string[]
  readonly code: string
}

export interface BuiltTemplate extends TemplateFacts {
  readonly create: (...parameters: unknown[]) => unknown
}

/** Keys and values are JSON. Each string in them that is an absolute path moves with the build. */
export type BuildRecorder = (key: readonly unknown[], value: unknown) => void

export function announceBuild(build: Build): void {
  Reflect.set(globalThis, BUILD, build)
}

export function findBuild(): Build | undefined {
  return Reflect.get(globalThis, BUILD)
}
