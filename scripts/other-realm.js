import { parseSync, Visitor } from 'rolldown/utils'

const CLASSES = 'Promise|Date|RegExp|Map|Set|Array|Object|Function|(?:Type|Range|Syntax|Eval)?Error'
const TEST = new RegExp(`\\binstanceof (?:${CLASSES})\\b`)
const IS_CLASS = new RegExp(`^(?:${CLASSES})$`)

// The functions of `node:path` are made in Node's realm. Outside a sandbox each stand-in is the class itself, and costs
// nothing. Inside one, the global is read each time, because fake timers replace `Date`.
const HELPER = `function __inAnyRealm(name) {
	if (require("node:path").join instanceof Function) return globalThis[name];
	const nodes = require("node:vm").runInThisContext(name);
	return { [Symbol.hasInstance]: (value) => value instanceof globalThis[name] || value instanceof nodes };
}`

/**
 * A plugin for the build. Jest runs code in a realm of its own, where a promise, an error or a date that comes from one of
 * Node's modules is no instance of `Promise`, `Error` or `Date`. This makes `instanceof` accept the classes of both realms.
 */
export const otherRealm = {
  name: 'other-realm',
  renderChunk(code) {
    if (!TEST.test(code)) return null
    const uses = []
    new Visitor({
      BinaryExpression({ operator, right }) {
        if (operator === 'instanceof' && right.type === 'Identifier' && IS_CLASS.test(right.name)) uses.push(right)
      },
    }).visit(parseSync('chunk.cjs', code).program)
    if (uses.length === 0) return null

    const starts = [0, ...uses.map(({ start }) => start).sort((a, b) => a - b)]
    const changed = starts.map((start, at) => code.slice(start, starts[at + 1])).join('__Any')
    const names = [...new Set(uses.map(({ name }) => name))]
    const standIns = names.map((name) => `const __Any${name} = __inAnyRealm("${name}");\n`).join('')
    return changed.replace(/^("use strict";\n)?/, (strict) => `${strict}${HELPER}\n${standIns}`)
  },
}
