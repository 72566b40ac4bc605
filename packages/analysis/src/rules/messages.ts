// Checks the calls of `t()` against the catalogues of the i18n plugin.
import { getLanguage, type I18nInspection, type MessageInspection, readTextFile } from '@pagewright/core'
import { formatPath } from '@pagewright/core/tools'
import type { AnyNode } from 'acorn'
import type { Problem } from '../problem.ts'
import type { Code } from '../read/code.ts'
import { isBuiltIn, type Project } from '../read/project.ts'
import { listAlternatives, listKeys, readName, readStringLiteral } from '../read/syntax.ts'
import { createProblem, type Template } from '../read/templates.ts'

/** A call whose key is a literal. */
interface MessageCall {
  readonly key: string
  /** The names of its values, or `undefined` if they are not known until it runs. */
  readonly given: readonly string[] | undefined
  readonly place: Omit<Problem, 'message'>
}

export function checkMessages(template: Template, project: Project): Problem[] {
  const { analysis } = template
  const isHelper = isBuiltIn('t', template, project)
  const isTranslation = (callee: AnyNode) =>
    callee.type === 'MemberExpression'
      ? analysis.isFree(callee.object, 'request') && readName(callee) === 't'
      : isHelper && analysis.isFree(callee, 't')
  const calls = analysis.nodes.flatMap((node) =>
    node.type === 'CallExpression' && isTranslation(node.callee)
      ? readCalls(node.arguments, (position) => createProblem(template, position, ''))
      : [],
  )
  return calls.flatMap((call) => checkCall(call, project.app.catalogs))
}

/** Checks `request.t(key)` and `app.i18n.t(locale, key)`. */
export function checkMessagesInCode({ file, text, nodes }: Code, catalogs: readonly I18nInspection[]): Problem[] {
  const calls = nodes.flatMap((node) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression' || readName(node.callee) !== 't')
      return []
    const owner = readName(node.callee.object) ?? ''
    const args = owner === 'i18n' ? node.arguments.slice(1) : /^req(uest)?$/.test(owner) ? node.arguments : []
    return readCalls(args, (offset) => ({ file, text, offset }))
  })
  return calls.flatMap((call) => checkCall(call, catalogs))
}

function readCalls(
  [first, values]: readonly AnyNode[],
  locate: (position: number) => MessageCall['place'],
): MessageCall[] {
  return listAlternatives(first).flatMap((node) => {
    const key = readStringLiteral(node)
    return key === undefined ? [] : { key, given: listKeys(values), place: locate(node.start) }
  })
}

function checkCall({ key, given, place }: MessageCall, catalogs: readonly I18nInspection[]): Problem[] {
  if (catalogs.length === 0) return []
  // With several registrations, there is no telling which of them a call reaches.
  const own = catalogs.find(({ locales, findMessage }) => findMessage(locales[0] as string, key))
  if (own === undefined) {
    const file = catalogs[0]?.files[0]
    return [{ ...place, message: `There is no message "${key}"${file ? ` in ${formatPath(file)}` : ''}.` }]
  }
  const reported = new Set(given)
  return (given ? own.locales : []).flatMap((locale) => {
    const message = own.findMessage(locale, key) as MessageInspection
    const missing = message.argumentNames.filter((name) => !reported.has(name))
    for (const name of missing) reported.add(name)
    if (missing.length === 0) return []
    const names = missing.map((name) => `{${name}}`).join(', ')
    // If only a translation needs the value, the mistake is more likely there.
    return locale === own.locales[0]
      ? { ...place, message: `The message "${key}" of ${formatPath(message.file)} needs ${names}.` }
      : locate(message, `The message "${key}" needs ${names}, which ${formatPath(place.file)} does not give.`)
  })
}

/** Warns of keys for which a locale falls back on another language, and of keys that the first locale lacks. */
export function compareCatalogs({ locales, listKeys, findMessage }: I18nInspection): Problem[] {
  const [first = ''] = locales
  // Validation has translations of its own.
  const keys = [...new Set(locales.flatMap(listKeys))].filter((key) => !key.startsWith('validation.'))
  const problems = keys.flatMap((key) => {
    const original = findMessage(first, key)
    if (original === undefined) {
      const strays = locales.flatMap((locale) => findMessage(locale, key) ?? [])
      return strays.map((stray) => locate(stray, `The first locale, ${first}, has no message "${key}".`))
    }
    const lacking = locales.filter(
      (locale) => findMessage(locale, key) === original && getLanguage(locale) !== getLanguage(original.locale),
    )
    return lacking.length > 0
      ? locate(original, `The message "${key}" is not translated for ${lacking.join(', ')}.`)
      : []
  })
  return problems.map((problem) => ({ ...problem, isWarning: true }))
}

const catalogTexts = new Map<string, string>()

function locate({ file, offset }: MessageInspection, message: string): Problem {
  if (!catalogTexts.has(file))
    catalogTexts.set(
      file,
      readTextFile(file, () => new Error(`${file} has changed.`)),
    )
  return { file, text: catalogTexts.get(file) as string, offset, message }
}
