import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { findScript, type I18nInspection, onceAtBuild } from '@pagewright/core'
import { OptionError } from '../errors.ts'
import type { Message } from '../message/message.ts'
import { type Catalog, readCatalog } from './read.ts'

/** The messages of all locales. */
export class Catalogs {
  /** The catalogue of the first locale, to name in an error. */
  readonly mainFile: string
  readonly #dir: string | undefined
  readonly #byFile = new Map<string, Catalog>()
  /** For each locale, the catalogues in which a message is looked for, in order. */
  readonly #fallbacks = new Map<string, Catalog[]>()

  /** Without `dir` there are no messages. */
  constructor(locales: readonly [string, ...string[]], dir: string | undefined) {
    const [first] = locales
    this.#dir = dir
    this.mainFile = join(dir ?? 'locales', `${first}.json`)
    const files = dir === undefined ? undefined : listCatalogFiles(dir)
    for (const locale of locales) {
      const own = files ? this.#load(locale, files, locale === first) : []
      if (dir !== undefined && own.length === 0)
        throw new OptionError('locales', `has "${locale}", but there is no ${join(dir, `${locale}.json`)}.`)
      this.#fallbacks.set(locale, [...new Set([...own, ...(this.#fallbacks.get(first) ?? [])])])
    }
  }

  /** `locale` must be one of the locales on offer. */
  find(locale: string, key: string): Message | undefined {
    for (const catalog of this.#fallbacks.get(locale) ?? []) {
      const message = catalog.messages.get(key) ?? catalog.otherReadings.get(key)
      if (message !== undefined) return message
    }
    return undefined
  }

  inspect(): I18nInspection {
    return {
      kind: 'i18n',
      dir: this.#dir,
      files: [...this.#byFile.keys()],
      locales: [...this.#fallbacks.keys()],
      listKeys: (locale) => [
        ...new Set(this.#fallbacks.get(locale)?.flatMap((catalog) => [...catalog.messages.keys()])),
      ],
      findMessage: (locale, key) => this.find(locale, key),
    }
  }

  #load(locale: string, files: ReadonlyMap<string, string>, isFirst: boolean): Catalog[] {
    return listParents(locale).flatMap((tag) => {
      const file = files.get(tag.toLowerCase())
      if (file === undefined) return []
      const catalog = this.#byFile.get(file) ?? readCatalog(file, tag, { keepsEmpty: isFirst })
      this.#byFile.set(file, catalog)
      return [catalog]
    })
  }
}

/** Maps `de-at` to its file, which may be named `de-AT.json` or `de_AT.json`. */
function listCatalogFiles(dir: string): Map<string, string> {
  const files = new Map<string, string>()
  for (const name of onceAtBuild(['catalogues', dir], () => readdirSync(dir))) {
    const tag = /^(.+)\.json$/.exec(name.toLowerCase().replaceAll('_', '-'))?.[1]
    if (tag === undefined) continue
    if (files.has(tag)) throw new OptionError('dir', `has both ${files.get(tag)} and ${name}. Remove one of them.`)
    files.set(tag, join(dir, name))
  }
  return files
}

/** Lists `de-AT` and then `de`. A parent in another script is left out, as `zh` is for `zh-Hant`. */
function listParents(locale: string): string[] {
  const parts = locale.split('-')
  const tags = parts.map((_, index) => parts.slice(0, parts.length - index).join('-'))
  return tags.filter((tag) => tag === locale || findScript(tag) === findScript(locale))
}
