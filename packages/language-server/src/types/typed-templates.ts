import { resolve } from 'node:path'
import { generateModule, type Module, type Project, type Template } from '@pagewright/analysis'
import type TypeScript from 'typescript'
import type { Place } from '../files/files.ts'
import { findWord } from '../syntax/words.ts'
import type { TypeService } from './type-service.ts'

/** A name that every template refers to, so that there is a place at which to ask for all its names. */
const ANY_NAME = '__name'

/** Some templates as TypeScript sees them, and the way between places in the two. */
export class TypedTemplates {
  readonly module: Module
  readonly service: TypeScript.LanguageService
  /** The path of the module. */
  readonly file: string
  readonly #types: TypeService

  constructor(
    project: Project,
    types: TypeService,
    options: { only?: Template[]; name?: string; extraFiles?: string[] },
  ) {
    const { only, name = ANY_NAME, extraFiles } = options
    // A probe spells out a shorthand property, which a rename has to see as it is.
    this.module = generateModule(project, { only, references: [name], omitsProbes: name !== ANY_NAME })
    this.service = types.load(this.module.text, extraFiles)
    this.file = types.file
    this.#types = types
  }

  /** Returns the position in the module of an offset in a template's code. */
  toPosition(template: Template, offset: number): number | undefined {
    const findCopy = (at: number) => this.module.findCopy((origin) => origin?.template.file === template.file, at)
    // Text may have been inserted at the offset. The cursor then stays with the word or the dot that it follows.
    const { start, end } = findWord(template.text, offset)
    const before = start === offset && end > offset ? undefined : findCopy(offset - 1)
    return before === undefined ? findCopy(offset) : before + 1
  }

  /** Returns the position at which the module reads a name as a property of the template's data and helpers. */
  findReference({ file }: Template, name = ANY_NAME): number | undefined {
    return this.module.findStart(
      (origin) => !!origin?.isReference && origin.name === name && origin.template.file === file,
    )
  }

  /** Returns what a span of TypeScript's is in the user's files, or nothing for code that was generated. */
  toPlace({ fileName, textSpan: { start, length } }: TypeScript.DocumentSpan): Place | undefined {
    if (!this.#types.isModule(fileName)) return { file: resolve(fileName), start, end: start + length }
    const { origin, offset = 0, isCopy } = this.module.findOrigin(start) ?? {}
    return origin && isCopy ? { file: origin.template.file, start: offset, end: offset + length } : undefined
  }

  listCompletions(position: number | undefined): TypeScript.CompletionEntry[] {
    return position === undefined ? [] : (this.service.getCompletionsAtPosition(this.file, position, {})?.entries ?? [])
  }

  findDefinitions(position: number | undefined): Place[] {
    const found = position === undefined ? [] : this.service.getDefinitionAtPosition(this.file, position)
    return found?.flatMap((each) => this.toPlace(each) ?? []) ?? []
  }

  /** Returns the template whose reference to a name this is. */
  findReferrer({ fileName, textSpan }: TypeScript.DocumentSpan): Template | undefined {
    const origin = this.#types.isModule(fileName) ? this.module.findOrigin(textSpan.start)?.origin : undefined
    return origin?.isReference && origin.name !== undefined ? origin.template : undefined
  }
}
