import { InvalidValue } from './invalid-value.ts'
import { combineResults, getRawValue, type Member, type ReadMembers, readMembers } from './members.ts'

/**
 * Generates a faster `readMembers` with the loop unrolled, so that V8 sees one property name and one function at each
 * call site. Only the field names go into the code, as JSON strings. Promises and invalid values are left to
 * `combineResults`.
 */
export function compileMembers(members: readonly Member[]): ReadMembers {
  const each = (line: (index: number, key: string, name: string) => string) =>
    members.map(({ name }, index) => line(index, JSON.stringify(name), name))
  const values = each((index) => `value${index}`).join(', ')
  const isUnsettled = each(
    (index) =>
      `(typeof value${index} === 'object' && (value${index} instanceof InvalidValue || value${index} instanceof Promise))`,
  )

  const source = `'use strict'
    ${each((index) => `const read${index} = members[${index}].read;`).join('\n')}
    return function readCompiled(input, context, encoding) {
      ${each((index) => `let value${index};`).join('\n')}
      try {
        ${each((index, key, name) => `value${index} = read${index}(${name in Object.prototype ? `getRawValue(input, ${key})` : `input[${key}]`}, context, input, encoding);`).join('\n')}
      } catch (error) {
        Promise.allSettled([${values}]);
        throw error;
      }
      if (${isUnsettled.join(' || ') || 'false'}) return combineResults(members, [${values}]);
      const output = {};
      ${each((index, key) => `if (value${index} !== undefined) output[${key}] = value${index};`).join('\n')}
      return output;
    }`

  try {
    return new Function('members', 'combineResults', 'getRawValue', 'InvalidValue', source)(
      members,
      combineResults,
      getRawValue,
      InvalidValue,
    )
  } catch (error) {
    // Node was started with --disallow-code-generation-from-strings.
    if (error instanceof EvalError) return readMembers(members)
    throw error
  }
}
