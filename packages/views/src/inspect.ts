import type { Role } from './resolve/name.ts'
import { readText } from './resolve/read.ts'
import type { Views } from './views.ts'

/** Where the `pagewright` command asks a plugin about itself. It is no API for apps. */
export const INSPECT = Symbol.for('pagewright.inspect')

export function inspect(views: Views) {
  const { resolver, helpers, findAdapter, ejs, dialect, extensions, layout, defaultContext, strictVariables } =
    views.settings
  return {
    kind: 'views',
    extensions,
    layout,
    defaultContext,
    strictVariables,
    delimiters: { open: ejs.openDelimiter || '<', middle: ejs.delimiter || '%', close: ejs.closeDelimiter || '>' },
    localsName: dialect.localsName,
    ownNames: [...dialect.ownNames],
    customHelpers: helpers.customNames(),
    files: [...resolver.files()],
    isEjs: (file: string) => findAdapter(file) === undefined,
    read: readText,
    compile: (file: string) => views.compile(file),
    resolve: (role: Role, name: string, from?: string) => resolver.resolve(role, name, from),
    clearCache: () => views.clearCache(),
  }
}
