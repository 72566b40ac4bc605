import {
  findFormCall,
  findPage,
  isBuiltIn,
  listFieldsAfter,
  listProperties,
  readName,
  readStringLiteral,
} from '@pagewright/analysis'
import type { Cursor } from '../workspace/cursor.ts'

/** The keys that the app, and no type, decides: in `url('a', { … })`, `t('a', { … })` and `form.defaults({ … })`. */
export function listArgumentKeys({ app: { project }, template, offset, word }: Cursor): string[] | undefined {
  const { analysis, code, text, page } = template
  const position = code.findCopy(() => true, offset) ?? -1
  const object = analysis.nodes.findLast(
    ({ type, start, end }) => start < position && position < end && /Expression$/.test(type),
  )
  const call = object && analysis.getParent(object)
  if (
    object?.type !== 'ObjectExpression' ||
    call?.type !== 'CallExpression' ||
    !/[{,]\s*$/.test(text.slice(0, word.start))
  )
    return undefined

  const name = readStringLiteral(call.arguments[0]) ?? ''
  const helper = readName(call.callee) ?? ''
  const form = findFormCall(call, template)
  let keys: readonly string[] | undefined
  if (form?.method === 'defaults' && page) keys = listFieldsAfter(page, form.action, '')
  else if (!analysis.isFree(call.callee, helper) || !isBuiltIn(helper, template, project)) return undefined
  else if (helper === 'url') keys = findPage(name, project)?.params.map((param) => param.name)
  else if (helper === 't')
    keys = project.app.catalogs.flatMap(
      ({ locales: [first = ''], findMessage }) => findMessage(first, name)?.argumentNames ?? [],
    )

  const given = listProperties(object).map((each) => each.name)
  return keys?.filter((key) => key === word.text || !given.includes(key))
}
