// Checks the calls of `t()` against the catalogues of the i18n plugin.
import { getLanguage, type I18nInspection, type MessageInspection, readTextFile } from '@pagewright/core'
import type { AnyNode } from 'acorn'
import { formatPath } from '../output/path.ts'
import { readStringLiteral } from './analysis.ts'
import type { Problem } from './problem.ts'
import { readObjectKeys } from './shared-names.ts'
import { createProblem, type Template } from './templates.ts'

/** A call whose key is a literal. */
interface MessageCall {
  readonly key: string
  /** The names of its values, or `undefined` if they are not known until it runs. */
  readonly given: readonly string[] | undefined
  readonly place: Omit<Problem, 'message'>
}

/** `request.t('key'` and `app.i18n.t(locale, 'key'`, up to the start of the values. */
const CALL_IN_CODE =
  /\b(?:req(?:uest)?\.t\(|i18n\.t\([^(),]+,)\s*(['"`])((?:(?!\1)[^\\\n$])+)\1\s*(?:(,?\s*\))|,\s*(\{)?)/dg

/** `isHelper` is false if the app gives its templates a `t` of its own. */
export function checkMessages(
  catalogs: readonly I18nInspection[],
  templates: Iterable<Template>,
  sources: ReadonlyMap<string, string>,
  isHelper: (template: Template) => boolean,
): Problem[] {
  if (catalogs.length === 0) return []
  const calls = [
    ...[...templates].flatMap((template) => findCallsInTemplate(template, isHelper(template))),
    ...[...sources].flatMap(([file, text]) => findCallsInCode(file, text)),
  ]
  return [...calls.flatMap((call) => checkCall(call, catalogs)), ...catalogs.flatMap(compareCatalogs)]
}

function findCallsInTemplate(template: Template, isHelper: boolean): MessageCall[] {
  const { analysis } = template
  const isRequestMethod = (callee: AnyNode) =>
    callee.type === 'MemberExpression' &&
    analysis.isFree(callee.object, 'request') &&
    callee.property.type === 'Identifier' &&
    callee.property.name === 't'

  return analysis.nodes.flatMap((node) => {
    if (node.type !== 'CallExpression') return []
    if (!(isHelper && analysis.isFree(node.callee, 't')) && !isRequestMethod(node.callee)) return []
    const [first, values] = node.arguments
    return listBranches(first).flatMap((branch) => {
      const key = readStringLiteral(branch)
      return key === undefined ? [] : { key, given: listKeys(values), place: createProblem(template, branch.start, '') }
    })
  })
}

/** Both keys of `t(isOpen ? 'open' : 'closed')`. */
function listBranches(node: AnyNode | undefined): AnyNode[] {
  if (node?.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(listBranches)
  return node ? [node] : []
}

function listKeys(values: AnyNode | undefined): string[] | undefined {
  if (values?.type !== 'ObjectExpression') return values ? undefined : []
  const keys = values.properties.map((each) => {
    if (each.type !== 'Property' || each.computed) return undefined
    return each.key.type === 'Identifier' ? each.key.name : String((each.key as { value?: unknown }).value)
  })
  return keys.every((key) => key !== undefined) ? keys : undefined
}

/** The app's code may be TypeScript, which we have no parser for, so this looks for the usual spellings. */
function findCallsInCode(file: string, text: string): MessageCall[] {
  return [...text.matchAll(CALL_IN_CODE)].flatMap((match) => {
    const [whole, , key = '', hasNoValues, hasLiteral] = match
    const lineStart = text.slice(text.lastIndexOf('\n', match.index) + 1, match.index)
    if (/^\s*\/?\*|(^|\s)\/\//.test(lineStart)) return []
    const keys = hasLiteral ? readObjectKeys(text, match.index + whole.length) : hasNoValues ? [] : undefined
    const offset = match.indices?.[1]?.[0] ?? match.index
    return { key, given: keys?.includes('...') ? undefined : keys, place: { file, text, offset } }
  })
}

function checkCall({ key, given, place }: MessageCall, catalogs: readonly I18nInspection[]): Problem[] {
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
function compareCatalogs({ locales, listKeys, findMessage }: I18nInspection): Problem[] {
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
