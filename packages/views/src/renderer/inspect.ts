import type { ViewsInspection } from '@pagewright/core'
import { pickSyntaxOptions, readText } from '@pagewright/templates'
import { parseCode, scanTags } from '@pagewright/templates/parse'
import { generateCode } from '../compile/compile.ts'
import { findLines } from '../compile/rewrite.ts'
import type { Views } from './views.ts'

/** Describes this registration to the tools. */
export function inspectViews(views: Views): ViewsInspection {
  const { resolver, helpers, findAdapter, ejs, extensions, layout, defaultContext, strictVariables } = views.settings
  const paths = resolver.describe()
  const listHelpersOf = (plugin: string) => helpers.listNames((entry) => entry.plugin === plugin)
  // No part of the contract, and no tool calls them. They stay because a release had them.
  const released = { parseCode, scanTags: (text: string) => scanTags(text, ejs) }
  return {
    ...released,
    kind: 'views',
    extensions,
    layout,
    defaultContext,
    strictVariables,
    customHelpers: helpers.listNames(({ isCustom }) => isCustom),
    pluginHelpers: { pages: listHelpersOf('pages'), i18n: listHelpersOf('i18n') },
    dirs: resolver.listDirs(),
    files: [...resolver.files()],
    assets: views.settings.assets.inspect(),
    options: { ...paths, options: { ...pickSyntaxOptions(ejs), ...paths.options } },
    hasIncluder: ejs.includer !== undefined,
    resolve: (role, name, from) => resolver.resolve(role, name, from),
    isEjs: (file) => findAdapter(file) === undefined,
    compile: (file) => views.compile(file),
    generateCode(file) {
      const generated = generateCode({ file, text: readText(file) }, views.settings)
      return { ...generated, lines: findLines(generated.code) }
    },
    clearCache: () => views.clearCache(),
  }
}
