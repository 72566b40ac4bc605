import {
  checkMarkup,
  checkReferences,
  findCompileProblem,
  isOfOtherEngine,
  type Problem,
  readDiagnostics,
  type Template,
  type TypeResults,
} from '@pagewright/analysis'
import type TypeScript from 'typescript'
import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver'
import { toRange } from '../files/ranges.ts'
import type { TypedTemplates } from '../types/typed-templates.ts'
import { ts } from '../typescript.ts'
import type { App } from '../workspace/app.ts'

/** What is underlined at a problem's offset: a string, a name, a URL, or the start of a tag. */
const UNDERLINED = /^(?:(['"`]).*?\1|<[/%]?[\w=-]*|\/[^\s"'<>]*|[\p{ID_Continue}$-]+|.?)/u
/** TypeScript's errors for a property that does not exist. */
const WRONG_PROPERTY = new Set([2339, 2551])

/** Finds in one template what `pagewright check` would. */
export function diagnose(template: Template, app: App): Diagnostic[] {
  const { file, text } = template
  if (template.host && isOfOtherEngine(text)) return []
  const syntaxError = findCompileProblem(template, template.views)
  const problems = syntaxError ? checkHalfTyped(template, app, syntaxError) : check(template, app)

  const create = (offset: number, message: string, severity: DiagnosticSeverity): Diagnostic => {
    const end = offset + (UNDERLINED.exec(text.slice(offset, offset + 500))?.[0].length ?? 0)
    return { range: toRange(text, { start: offset, end }), message, severity, source: 'pagewright' }
  }
  const unique = new Map(
    problems.filter((each) => each.file === file).map((each) => [each.offset + each.message, each]),
  )
  return [
    ...(app.notice ? [create(0, app.notice, DiagnosticSeverity.Information)] : []),
    ...[...unique.values()]
      .sort((a, b) => a.offset - b.offset)
      .map(({ offset, message, isWarning }) =>
        create(offset, message, DiagnosticSeverity[isWarning ? 'Warning' : 'Error']),
      ),
  ]
}

function check(template: Template, app: App): Problem[] {
  const { project } = app
  const typed = app.typeOf(template)
  // The template compiles, so a syntax error here is in the type after `@data`.
  const syntax = read(typed.service.getSyntacticDiagnostics(typed.file), typed, app)
  const types = syntax.problems.length > 0 ? syntax : read(typed.service.getSemanticDiagnostics(typed.file), typed, app)
  return [
    ...app.listReadProblems(template),
    // Until the app has started, `this.name` may be one of its helpers.
    ...types.problems.filter(({ offset }) => app.isLearned || !template.text.endsWith('this.', offset)),
    ...checkMarkup([template], project, types),
    ...checkAgainstApp(template, app),
  ]
}

/** The rules for links, fields and messages. They need no types, but look at the public files as they are now. */
export function checkAgainstApp(template: Template, { isLearned, project }: App): Problem[] {
  return isLearned && project.app.views.includes(template.views) ? checkReferences([template], project) : []
}

/**
 * What follows a syntax error is only guessed at, and so are the scopes. So beside that error, this
 * reports only the wrong properties in tags that are whole.
 */
function checkHalfTyped(template: Template, app: App, syntaxError: Problem): Problem[] {
  const typed = app.typeOf(template)
  const findTag = (position = 0) => {
    const offset = typed.module.findOrigin(position)?.offset ?? 0
    return template.tags.findLast((tag) => tag.offset <= offset)
  }
  const broken = new Set(typed.service.getSyntacticDiagnostics(typed.file).map(({ start }) => findTag(start)))
  const isSure = ({ start = 0, code }: TypeScript.Diagnostic) =>
    typed.module.findOrigin(start)?.isCopy && !broken.has(findTag(start)) && WRONG_PROPERTY.has(code)
  return [syntaxError, ...read(typed.service.getSemanticDiagnostics(typed.file).filter(isSure), typed, app).problems]
}

function read(diagnostics: readonly TypeScript.Diagnostic[], { module }: TypedTemplates, app: App): TypeResults {
  const plain = diagnostics.map(({ start = 0, code, messageText }) => {
    return { position: start, code, message: ts.flattenDiagnosticMessageText(messageText, '\n') }
  })
  return readDiagnostics(plain, module, app.project.entry)
}
