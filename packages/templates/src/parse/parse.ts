import { lazy } from '@pagewright/core'
import type { BlockStatement, Options, Program, Token } from 'acorn'
import { TemplateSyntaxError } from '../errors.ts'
import { locate } from '../source/location.ts'
import type { Script } from './generate.ts'
import { loadAcorn } from './libraries.ts'
import { Tree } from './tree.ts'

/** Accepts `await` in any function, which acorn has no option for. awaits.ts decides which uses can work. */
const getParser = lazy(
  (): typeof import('acorn').Parser =>
    class extends loadAcorn().Parser {
      get canAwait(): boolean {
        return true
      }
    },
)

const PRINT_IN_FUNCTION =
  'A tag that prints cannot end inside a function. Start the function in a <% %> tag, and use snippet() to pass it on.'

const OPENERS = new Set(['{', '${', '(', '['])
const CLOSERS = new Set(['}', ')', ']'])

/** Parses JavaScript by the rules of a template, in which `return` and `await` are allowed anywhere. */
export function parseJavaScript(code: string, options?: Partial<Options>): Program {
  return getParser().parse(code, { ecmaVersion: 'latest', allowReturnOutsideFunction: true, ranges: true, ...options })
}

/** Parses the code that ejs generated. A syntax error is reported at its line in the template. */
export function parse(script: Script): Tree {
  const unclosed: Token[] = []
  function trackBrackets(token: Token): void {
    if (OPENERS.has(token.type.label)) unclosed.push(token)
    else if (CLOSERS.has(token.type.label)) unclosed.pop()
  }

  try {
    return new Tree(inBlock(parseJavaScript(script.code, { onToken: trackBrackets })))
  } catch (cause) {
    const { pos, message } = cause as SyntaxError & { pos?: number }
    if (pos === undefined) throw cause
    // The parser notices a missing bracket only at the end of the file, so report the bracket that was left open.
    const opener = pos >= script.code.length ? unclosed.at(-1) : undefined
    if (opener) throw createSyntaxError(script, opener.start, `This "${opener.type.label}" is never closed.`)
    const included = findOldInclude(script.code, pos)
    if (included)
      throw createSyntaxError(script, pos, `This is the include of ejs 2. Write <%- include('${included}') %>.`)
    if (endsPrintInFunction(script.code, pos)) throw createSyntaxError(script, pos, PRINT_IN_FUNCTION)
    throw createSyntaxError(script, pos, `${message.replace(/ \(\d+:\d+\)$/, '')}.`)
  }
}

/** Whether the error is at the brackets with which ejs ends a tag such as `<%= rows.map((row) => { %>`. */
function endsPrintInFunction(code: string, offset: number): boolean {
  return (
    /(=>|\))\s*\{$/.test(code.slice(0, offset).trimEnd().slice(-80)) && /^\)\)?\n/.test(code.slice(offset, offset + 3))
  )
}

/** Returns the name in `<% include head %>`, if that is the statement at `offset`. */
function findOldInclude(code: string, offset: number): string | undefined {
  const line = code.slice(code.lastIndexOf('\n', offset) + 1).split('\n', 1)[0] ?? ''
  return /^\s*;\s*(?:__append\((?:escapeFn\()?)?\s*include\s+['"]?([^\s()'"]+)/.exec(line)?.[1]
}

export function createSyntaxError(script: Script, offset: number, reason: string): Error {
  return locate(new TemplateSyntaxError(reason), script.source, script.lineAt(offset))
}

/**
 * Wraps the program in a block, as ejs does. In a block, a `function` declaration shadows data of the same name, while
 * a `var` assigns to it.
 */
function inBlock(program: Program): Program {
  const block = { ...program, type: 'BlockStatement' } as BlockStatement
  return { ...program, body: [block] }
}
