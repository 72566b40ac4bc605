import { resolve } from 'node:path'
import { normalizeName, type Role } from '@pagewright/templates'
import { NotFoundError, OutsideError } from '../errors.ts'
import { refusePromise } from '../promises/pending.ts'
import type { Template, TemplateFinder } from '../render/runtime.ts'
import type { LoadSettings } from './load-settings.ts'
import type { Loader } from './loader.ts'

type Links = Map<string, Template>

/**
 * The cache is bounded because a file can have any number of names: with `viewExt`, `home.1` and `home.2` both mean
 * `home.ejs`.
 */
const MAX_LINKS = 20_000
const MAX_CHARACTERS = 4_000_000

/**
 * Caches the template that each name resolves to. With the `cache` option on, one linker serves every render. With it
 * off, each render has its own, and so sees the current files.
 */
export class Linker implements TemplateFinder {
  readonly #settings: LoadSettings
  readonly #loader: Loader
  /** Names used by the app. They do not depend on a calling template, and every render looks one up. */
  readonly #views: Links = new Map()
  /** Names used by templates, grouped by the file that uses them. */
  readonly #links: Record<Exclude<Role, 'view'>, Map<string | undefined, Links>> = {
    include: new Map(),
    layout: new Map(),
  }

  #size = 0
  #characters = 0

  constructor(settings: LoadSettings, loader: Loader) {
    this.#settings = settings
    this.#loader = loader
  }

  find(role: Role, name: string, from?: string): Template {
    return this.findCached(role, name, from) ?? this.#link(role, name, from)
  }

  findCached(role: Role, name: string, from: string | undefined): Template | undefined {
    return this.#getLinks(role, from)?.get(name)
  }

  #link(role: Role, name: string, from: string | undefined): Template {
    const redirected = role === 'include' ? this.#callIncluder(name, from) : undefined
    if (redirected !== undefined) return redirected

    // Only names that resolve are cached, and only in normalized form, so that visitors cannot fill the cache.
    const key = normalizeName(role, name)
    const known = this.findCached(role, key, from)
    if (known !== undefined) return known

    const template = this.#loader.file(this.#settings.resolver.resolve(role, name, from))
    this.#evictIfFull(key)
    const links = this.#getLinks(role, from) ?? new Map()
    // In V8 a substring keeps its parent string alive. A clone does not.
    links.set(structuredClone(key), template)
    if (role !== 'view') this.#links[role].set(from, links)
    return template
  }

  #evictIfFull(key: string): void {
    if (this.#size >= MAX_LINKS || this.#characters + key.length > MAX_CHARACTERS) {
      for (const links of [this.#views, this.#links.include, this.#links.layout]) links.clear()
      this.#size = 0
      this.#characters = 0
    }
    this.#size++
    this.#characters += key.length
  }

  #getLinks(role: Role, from: string | undefined): Links | undefined {
    return role === 'view' ? this.#views : this.#links[role].get(from)
  }

  #callIncluder(name: string, from: string | undefined): Template | undefined {
    const { ejs, resolver } = this.#settings
    if (ejs.includer === undefined) return undefined
    let file: string | undefined
    try {
      file = resolver.resolve('include', name, from)
    } catch (error) {
      if (!(error instanceof NotFoundError || error instanceof OutsideError)) throw error
    }
    const answer = refusePromise(ejs.includer(name, file), 'The option "includer" gave', 'It cannot be async.')
    const { filename, template } = answer ?? {}
    if (typeof template === 'string') return this.#loader.string(template, filename ?? file)
    return filename ? this.#loader.file(resolver.confine(resolve(filename), name)) : undefined
  }
}
