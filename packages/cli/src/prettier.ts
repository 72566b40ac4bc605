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
      return {
        text: await current.formatter.format({ file, text }, prettier, options as FormatOptions),
        length: text.length,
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
