import { describeSyntax, type EjsOptions, getDelimiters, type Source } from '@pagewright/templates'
import { generate, parse, type Script } from '@pagewright/templates/parse'
import type { Options } from 'prettier'
import { isOfOtherEngine } from '../hosts/media.ts'
import type { Span } from '../read/html.ts'
import { type Prettier, Printer } from './code/printer.ts'
import { isSameTemplate } from './code/verify.ts'
import { findProjectRoot, hasHash, Surroundings } from './project/surroundings.ts'
import { type Plan, rewrite } from './rewrite.ts'
import { isCertain } from './source/certainty.ts'
import { type Flow, readFlow } from './source/flow.ts'
import { findKept } from './source/kept.ts'
import { type Markup, readMarkup } from './source/markup.ts'
import { isHtml } from './source/media.ts'
import { findSkipped, isSkippedFile } from './source/skipped.ts'
import { indent } from './text/indent.ts'

/** Prettier's options, and the app's delimiters. */
export interface FormatOptions extends Options {
  ejsDelimiter?: string
  ejsOpenDelimiter?: string
  ejsCloseDelimiter?: string
}

/** A tag such as `<?= name ?>` or `[% if (a) { %]`. */
const ANY_TAG = /[<[{]([?$@%])[-=_ ](?:(?!\1[>\]}])[\s\S]){1,500}\1[>\]}]/

/** Formats the templates of one run. It reads the other files of their project once. */
export class Formatter {
  readonly #surroundings = new Map<string, Surroundings>()

  /** Throws the syntax error of a broken template, with its file and line. */
  async format({ file, text }: Source, prettier: Prettier, options: FormatOptions): Promise<string> {
    const syntax: EjsOptions = {
      delimiter: options.ejsDelimiter,
      openDelimiter: options.ejsOpenDelimiter,
      closeDelimiter: options.ejsCloseDelimiter,
    }
    const { open, middle } = getDelimiters(syntax)
    if (isSkippedFile(text) || isOfOtherEngine(text)) return text
    // With delimiters that the formatter was not told of, it would take code for text.
    if (!text.includes(open + middle) && ANY_TAG.test(text)) return text
    const script = generate({ file, text }, syntax)

    const surroundings = file === undefined ? undefined : this.#findSurroundings(file, syntax)
    const markup = surroundings?.markups.get(text) ?? readMarkup(text, syntax)
    const flow = readFlowOrThrow(markup, script)
    const kept = findKept(markup, surroundings?.selectors ?? new Set())
    const skipped = findSkipped(markup, flow)
    const commented = flow.blocks.flatMap(({ kind, tags }) =>
      kind === 'comment' ? { start: tags[0]?.start ?? 0, end: tags[1]?.end ?? 0 } : [],
    )
    const isFree = (part: Span) =>
      ![...skipped, ...commented].some(({ start, end }) => start < part.end && part.start < end)
    const printer = new Printer(prettier, options)
    const lineEnd = /\r\n|\r|\n/.exec(text)?.[0] ?? '\n'
    const printsHtml = isHtml(file ?? '', markup) || surroundings?.includesOnlyHtml(file ?? '', markup) === true
    const changesText = printsHtml && !surroundings?.keepsText(file ?? '') && isCertain(markup, flow, kept)
    const embeds = kept.contents.filter(
      (each) => /^(script|style)$/.test(each.element.name) && each.start < each.end && isFree(each),
    )
    const changesEmbeds =
      changesText &&
      embeds.length > 0 &&
      options.embeddedLanguageFormatting !== 'off' &&
      !hasHash(text) &&
      !surroundings?.hasHashes()
    const plan: Plan = {
      spaces: changesText
        ? indent(markup, flow, [...kept.spans, ...skipped, ...commented], { unit: printer.unit, lineEnd })
        : [],
      tags: markup.tags.filter((tag) => tag.kind !== 'comment' && isFree(tag)),
      contents: changesEmbeds ? embeds : [],
    }

    for (const attempt of [plan, { ...plan, tags: [] }]) {
      const { text: formatted, withOldContents } = await rewrite(markup, flow, attempt, printer, lineEnd)
      if (withOldContents === text || isSameTemplate(text, withOldContents, syntax, changesText)) return formatted
    }
    return text
  }

  #findSurroundings(file: string, syntax: EjsOptions): Surroundings {
    const root = findProjectRoot(file)
    const key = root + describeSyntax(syntax)
    const found = this.#surroundings.get(key) ?? new Surroundings(root, syntax)
    this.#surroundings.set(key, found)
    return found
  }
}

function readFlowOrThrow(markup: Markup, script: Script): Flow {
  try {
    return readFlow(markup)
  } catch (error) {
    // The compiler's parser says what is wrong, and on which line.
    parse(script)
    throw error
  }
}
