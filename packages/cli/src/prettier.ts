// The formatter as a Prettier plugin. Its parser does all the work, and the tree is the finished text.
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { type FormatOptions, Formatter } from '@pagewright/analysis'
import * as prettier from 'prettier'

interface Formatted {
  readonly text: string
  readonly length: number
}

/** An editor keeps the plugin loaded, so what is known of the project's other files has to expire. */
const MAX_AGE = 5000
let current = { formatter: new Formatter(), since: 0 }

const languages: prettier.SupportLanguage[] = [
  { name: 'EJS', parsers: ['ejs'], extensions: ['.ejs'], vscodeLanguageIds: ['ejs'] },
]

const parsers: Record<string, prettier.Parser<Formatted>> = {
  ejs: {
    astFormat: 'ejs',
    locStart: () => 0,
    locEnd: ({ length }) => length,
    async parse(text, options) {
      if (Date.now() - current.since > MAX_AGE) current = { formatter: new Formatter(), since: Date.now() }
      const file = options.filepath ? resolve(options.filepath) : undefined
      if (file !== undefined) options.endOfLine = findLineEnd(file) ?? options.endOfLine
      try {
        const formatted = await current.formatter.format({ file, text }, prettier, options as FormatOptions)
        return { text: formatted, length: text.length }
      } catch (error) {
        throw toParseError(error, text)
      }
    },
  },
}

const printers: Record<string, prettier.Printer<Formatted>> = { ejs: { print: ({ node }) => node.text } }

const describeOption = (name: string): prettier.SupportOption => ({
  category: 'EJS',
  type: 'string',
  description: `The "${name}" option of ejs.`,
})

const options: prettier.SupportOptions = {
  ejsDelimiter: describeOption('delimiter'),
  ejsOpenDelimiter: describeOption('openDelimiter'),
  ejsCloseDelimiter: describeOption('closeDelimiter'),
}

export default {
  languages,
  parsers,
  printers,
  options,
  defaultOptions: { endOfLine: 'auto' },
} satisfies prettier.Plugin

/** For an error with a `loc`, Prettier prints the file's name and the lines around it, and no stack. */
function toParseError(error: unknown, text: string): unknown {
  const { code, message, file, line } = Object(error)
  if (code !== 'PW_VIEW_SYNTAX' || line === undefined) return error
  const [reason] = message.slice(`${file}:${line}: `.length).split('\n\n', 1)
  // Only the line is known, so this points at its start.
  const column = Math.max(0, text.split('\n')[line - 1]?.search(/\S/) ?? 0) + 1
  return Object.assign(new SyntaxError(`${reason} (${line}:${column})`), { code, loc: { start: { line, column } } })
}

/** A template's line ends are part of what it prints, and Prettier has made them all `\n` before the parser runs. */
function findLineEnd(file: string): 'crlf' | 'lf' | 'cr' | undefined {
  try {
    const found = /\r\n|\r|\n/.exec(readFileSync(file, 'utf8'))?.[0]
    return found === undefined ? undefined : found === '\n' ? 'lf' : found === '\r' ? 'cr' : 'crlf'
  } catch {
    // The text is from standard input, or has not been saved yet.
    return undefined
  }
}
