import type { TemplateOptions, ViewsInspection } from '@pagewright/core'
import { pickSyntaxOptions, readText } from '@pagewright/templates'
import { parseCode, scanTags } from '@pagewright/templates/parse'
import type { AnyNode } from 'acorn'
import { compileEjs, generateCode } from '../compile/compile.ts'
import { findLines } from '../compile/rewrite.ts'
import { createSettings } from '../settings/settings.ts'
import { Views } from './views.ts'

/** Describes a registration from its options, without an app and without scanning its folders. */
export function inspectOptions(options: TemplateOptions): Omit<ViewsInspection<AnyNode>, 'files'> {
  return inspectSettings(new Views(createSettings(options)))
}

/** Describes this registration to the `pagewright` command. */
export function inspectViews(views: Views): ViewsInspection<AnyNode> {
  return { ...inspectSettings(views), files: [...views.settings.resolver.files()] }
}

function inspectSettings(views: Views): Omit<ViewsInspection<AnyNode>, 'files'> {
  const { resolver, helpers, findAdapter, ejs, dialect, extensions, layout, defaultContext, strictVariables } =
    views.settings
  const paths = resolver.describe()
  return {
    kind: 'views',
    extensions,
    layout,
    defaultContext,
    strictVariables,
    delimiters: { open: ejs.openDelimiter || '<', middle: ejs.delimiter || '%', close: ejs.closeDelimiter || '>' },
    localsName: dialect.localsName,
    ownNames: [...dialect.ownNames],
    customHelpers: helpers.listNames(({ isCustom }) => isCustom),
    listHelpersOf: (plugin) => helpers.listNames((entry) => entry.plugin === plugin),
    dirs: resolver.listDirs(),
    assets: views.settings.assets.inspect(),
    options: { ...paths, options: { ...pickSyntaxOptions(ejs), ...paths.options } },
    hasIncluder: ejs.includer !== undefined,
    isEjs: (file) => findAdapter(file) === undefined,
    read: readText,
    compile: (file, text) =>
      text === undefined ? views.compile(file) : void compileEjs({ file, text }, views.settings),
    generateCode(file) {
      const generated = generateCode({ file, text: readText(file) }, views.settings)
      return { ...generated, lines: findLines(generated.code) }
    },
    scanTags: (text) => scanTags(text, ejs),
    parseCode,
    resolve: (role, name, from) => resolver.resolve(role, name, from),
    clearCache: () => views.clearCache(),
  }
}
