import { existsSync } from 'node:fs'
import type { TemplateOptions } from '@pagewright/core'
import { Resolver } from './resolver.ts'

/** Makes a resolver from the result of `describe()`. It leaves out the folders and files that have been deleted since. */
export function restoreResolver({ dir, folders, maps, extension, viewExt, options }: TemplateOptions): Resolver {
  const keep = (paths: unknown): string[] => (Array.isArray(paths) ? paths.filter(existsSync) : [])
  const resolver = new Resolver({
    dirs: keep(dir),
    dirsAreImplied: false,
    extensions: [extension ?? viewExt ?? 'ejs'],
    forcesExtension: viewExt !== undefined,
    includeRoots: keep(options.root),
    includeDirs: keep(options.views),
  })
  for (const [name, dirs] of Object.entries(folders)) resolver.addFolder(name, keep(dirs))
  for (const [name, file] of Object.entries(maps)) if (existsSync(file)) resolver.addMap(name, file)
  return resolver
}
