import { existsSync } from 'node:fs'
import { listHostTemplates } from '@pagewright/analysis'
import { listFiles, SCRIPT } from '@pagewright/core/tools'
import { guessApp } from '../app/guess.ts'
import { listTemplates } from '../app/restore.ts'
import type { Snapshot } from '../app/snapshot.ts'

/** The files that change an app by being there: templates, pages and catalogues. A broken app may lack any script. */
export class Listing {
  readonly #root: string
  readonly #learned: Snapshot | undefined
  readonly #isBroken: boolean
  readonly #files: string

  constructor(root: string, learned: Snapshot | undefined, isBroken: boolean) {
    this.#root = root
    this.#learned = learned
    this.#isBroken = isBroken
    this.#files = this.#list()
  }

  isFor(learned: Snapshot | undefined, isBroken: boolean): boolean {
    return learned === this.#learned && isBroken === this.#isBroken
  }

  hasChanged(): boolean {
    return this.#list() !== this.#files
  }

  #list(): string {
    const { views, sites, catalogs, hosts = [] } = this.#learned ?? guessApp(this.#root)
    const list = (dirs: string[]) => dirs.filter(existsSync).flatMap(listFiles)
    const scripts = list([...sites.flatMap(({ dirs }) => dirs), ...(this.#isBroken ? [this.#root] : [])])
    return [
      ...views.flatMap((each) => listTemplates(each, this.#root)),
      ...hosts.flatMap(listHostTemplates),
      ...scripts.filter((file) => SCRIPT.test(file)),
      ...list(catalogs.flatMap(({ dir }) => dir ?? [])),
    ].join()
  }
}
