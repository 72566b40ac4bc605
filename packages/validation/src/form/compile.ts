import { gather, type Member, type ReadMembers, rawOf, readMembers } from './members.ts'
import { Rejection } from './rejection.ts'

/**
 * Does what `readMembers` does, with the loop written out, so that the engine sees one name and one reader at each step.
 * Only the names of the fields go into the code, as JSON strings. Anything but plain success is left to `gather`.
 */
export function compileMembers(members: readonly Member[]): ReadMembers {
  const each = (line: (index: number, key: string, name: string) => string) =>
    members.map(({ name }, index) => line(index, JSON.stringify(name), name))
  const values = each((index) => `value${index}`).join(', ')
  const isUnsettled = each(
    (index) =>
      `(typeof value${index} === 'object' && (value${index} instanceof Rejection || value${index} instanceof Promise))`,
  )

  const source = `'use strict'
    ${each((index) => `const read${index} = members[${index}].read;`).join('\n')}
    return function readCompiled(input, context) {
      ${each((index) => `let value${index};`).join('\n')}
      try {
        ${each((index, key, name) => `value${index} = read${index}(${name in Object.prototype ? `rawOf(input, ${key})` : `input[${key}]`}, context, input);`).join('\n')}
      } catch (error) {
        Promise.allSettled([${values}]);
        throw error;
      }
      if (${isUnsettled.join(' || ') || 'false'}) return gather(members, [${values}]);
      const output = {};
      ${each((index, key) => `if (value${index} !== undefined) output[${key}] = value${index};`).join('\n')}
      return output;
    }`

  try {
    return new Function('members', 'gather', 'rawOf', 'Rejection', source)(members, gather, rawOf, Rejection)
  } catch (error) {
    // Node was started with --disallow-code-generation-from-strings.
    if (error instanceof EvalError) return readMembers(members)
    throw error
  }
}
