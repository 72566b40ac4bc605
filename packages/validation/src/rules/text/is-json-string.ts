import { toArray } from '@pagewright/core'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { oneOf, oneOrMore, positive } from '../../options/option.ts'

const TYPES = ['int', 'float', 'bool', 'array', 'object', 'string', 'null'] as const

function getJsonType(parsed: unknown, text: string): string {
  if (typeof parsed === 'number') return /[.e]/i.test(text) ? 'float' : 'int'
  if (typeof parsed === 'boolean') return 'bool'
  return parsed === null ? 'null' : Array.isArray(parsed) ? 'array' : typeof parsed
}

function isDeeperThan(json: string, limit: number): boolean {
  let depth = 0
  let inString = false
  for (let index = 0; index < json.length && depth <= limit; index++) {
    const character = json[index]
    if (character === '"') inString = !inString
    else if (inString) index += character === '\\' ? 1 : 0
    else if (character === '[' || character === '{') depth++
    else if (character === ']' || character === '}') depth--
  }
  return depth > limit
}

/** A string of JSON. `maxDepth` is how deep its arrays and objects may nest. */
export const isJsonString = defineRule({
  name: 'IsJsonString',
  options: { allow: oneOrMore(oneOf(...TYPES, 'all')).or('all'), maxDepth: positive.or(512) },
  messages: {
    errorNotString: en.text,
    errorInvalidJson: en.json,
    errorTypeNotAllowed: en.jsonType,
    errorMaxDepthExceeded: en.jsonDepth,
  },
  tokens: ['type'],
  create({ allow, maxDepth }) {
    const allowed = new Set<string>(toArray(allow).includes('all') ? TYPES : toArray(allow))
    return {
      test(value) {
        if (typeof value !== 'string') return 'errorNotString'
        if (isDeeperThan(value, maxDepth)) return 'errorMaxDepthExceeded'
        try {
          const type = getJsonType(JSON.parse(value), value)
          return allowed.has(type) ? undefined : { code: 'errorTypeNotAllowed', tokens: { type } }
        } catch {
          return 'errorInvalidJson'
        }
      },
    }
  },
})
