// What the command writes into dist/_pagewright/, and a built app reads.

export const BUILD_FOLDER = '_pagewright'

export const FILES = {
  runtime: 'runtime.js',
  manifest: 'build.json',
  /** The scripts of all templates, one after the other. */
  templates: 'templates.txt',
  /** The text of all templates, one after the other. */
  texts: 'texts.txt',
  /** The list of all files of the build. */
  contents: 'contents.json',
}

/** Its paths are as portable-paths.ts writes them. */
export interface Manifest {
  /** The app's folder, from dist/. It is `.` unless the app has files outside its own folder. */
  readonly root: string
  readonly plugins: readonly PluginVersion[]
  /** What the plugins have recorded. Keys and values are JSON. */
  readonly records: Readonly<Record<string, string>>
  /** Where the script of each template starts and ends, in bytes. */
  readonly templates: Readonly<Record<string, readonly [number, number]>>
  /** The same for each text, by its path inside dist/. */
  readonly texts: Readonly<Record<string, readonly [number, number]>>
  /** The module of each code-behind and guard, inside dist/. A merged module exports a loader for each by this key. */
  readonly code: Readonly<Record<string, { readonly path: string; readonly isMerged: boolean }>>
  readonly vite: { readonly data: unknown; readonly dir: string } | undefined
}

export interface PluginVersion {
  readonly name: string
  readonly version: string
  /** Of its code. Two installs from git may differ, though they have one version. */
  readonly hash: string
}

/** The name of a template's script in stack traces and in a debugger. Only its source map is a file of its own. */
export function nameTemplateScript(path: string): string {
  return `${BUILD_FOLDER}/templates/${path.replaceAll('../', '_/')}.js`
}
