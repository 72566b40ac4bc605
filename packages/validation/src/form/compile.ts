import { UNREADABLE } from '@pagewright/forms/internal'
import { InvalidValue } from './invalid-value.ts'
import { combineResults, getRawValue, isPromise, type Member, type ReadMembers, readMembers } from './members.ts'

/** The statements that set `value<n>`. For a single value that is filled in, they parse and check it directly, so that V8 can inline both. */
function generateRead({ name, steps }: Member, n: number): string {
  const key = JSON.stringify(name)
  const getRaw = `raw = ${name in Object.prototype ? `getRawValue(input, ${key})` : `input[${key}]`};`
  const read = `value${n} = read${n}(raw, context, input, run);`
  if (steps === undefined) return `${getRaw} ${read}`
  const check = `else if ((outcome = check${n}(value${n}, context, source${n}, run)) !== undefined)
    value${n} = settle${n}(outcome, value${n});`
  return `${getRaw}
    value${n} = parse${n}(raw, run);
    if (value${n} === undefined || value${n} === UNREADABLE) ${read}
    ${steps.check ? check : ''}`
}

/**
 * Generates a faster `readMembers` with the loop unrolled, so that V8 sees one property name and one function at each
 * call site. Only the field names go into the code, as JSON strings. Promises and invalid values are left to
 * `combineResults`.
 */
export function compileMembers(members: readonly Member[]): ReadMembers {
  const each = (line: (n: number, key: string) => string) => members.map(({ name }, n) => line(n, JSON.stringify(name)))
  const values = each((n) => `value${n}`).join(', ')
  const isUnsettled = each(
    (n) => `(typeof value${n} === 'object' && (value${n} instanceof InvalidValue || isPromise(value${n})))`,
  )
  const declare = (n: number) => `const read${n} = members[${n}].read;
    const { parse: parse${n}, check: check${n}, source: source${n}, settle: settle${n} } = members[${n}].steps ?? {};`

  const source = `'use strict'
    ${each(declare).join('\n')}
    return function readCompiled(input, context, run) {
      let raw, outcome;
      ${each((n) => `let value${n};`).join('\n')}
      try {
        ${members.map(generateRead).join('\n')}
      } catch (error) {
        Promise.allSettled([${values}]);
        throw error;
      }
      if (${isUnsettled.join(' || ') || 'false'}) return combineResults(members, [${values}]);
      const output = {};
      ${each((n, key) => `if (value${n} !== undefined) output[${key}] = value${n};`).join('\n')}
      return output;
    }`

  const scope = { members, combineResults, getRawValue, InvalidValue, isPromise, UNREADABLE }
  try {
    return new Function(...Object.keys(scope), source)(...Object.values(scope))
  } catch (error) {
    // Node was started with --disallow-code-generation-from-strings.
    if (error instanceof EvalError) return readMembers(members)
    throw error
  }
}
