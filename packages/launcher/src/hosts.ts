// Finds the templates that an app renders without our views.
import { resolve } from 'node:path'
import type { HostFolders } from '@pagewright/core/tools'
import { findRegistrations } from './plugin-folders.ts'
import type { ExpressApp } from './shapes.ts'
import type { LoadedApp } from './start.ts'

/** The options of ejs that decide how a template is parsed. */
const SYNTAX = ['delimiter', 'openDelimiter', 'closeDelimiter', 'localsName', 'outputFunctionName']

export function describeExpressViews(app: ExpressApp): HostFolders {
  const engine = app.get('view engine')
  return describe(app.get('views'), engine, app.get('view options'))
}

/** Describes each registration of `@fastify/view` whose engine is ejs. */
export async function listFastifyViews(app: LoadedApp): Promise<HostFolders[]> {
  return (await findRegistrations(app, /^@fastify\/view$/)).flatMap((registration) => {
    const { engine, root, templates = '.', viewExt, options } = Object(registration.options)
    return 'ejs' in Object(engine) ? describe(root ?? templates, viewExt, options) : []
  })
}

function describe(dirs: unknown, extension: unknown, given: unknown): HostFolders {
  const options = Object(given)
  const syntax = SYNTAX.filter((name) => typeof options[name] === 'string').map((name) => [name, options[name]])
  return {
    dirs: [dirs, options.views, options.root].flat().flatMap((dir) => (typeof dir === 'string' ? resolve(dir) : [])),
    extension: typeof extension === 'string' ? extension.replace(/^\./, '') : undefined,
    options: syntax.length > 0 ? Object.fromEntries(syntax) : undefined,
    hasIncluder: options.includer !== undefined,
  }
}
