import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { projectWith, repository } from '../support/files.js'
import { findBreaks } from './compare.js'
import { describeEntryPoints } from './describe.js'
import { findEntryPoints } from './entry-points.js'

const folder = new URL('released/', import.meta.url)
const today = describeEntryPoints(findEntryPoints(repository))

const locks = readdirSync(folder).flatMap((release) =>
  readdirSync(new URL(release, folder)).map((file) => [file.replace('.json', ''), release]),
)

describe.each(locks)('%s of %s', (name, release) => {
  const released = JSON.parse(readFileSync(new URL(`${release}/${name}.json`, folder), 'utf8'))

  test('has every export that was released', async () => {
    expect(Object.keys(await import(`@pagewright/${name}`))).toEqual(
      expect.arrayContaining(Object.keys(released.values)),
    )
  })

  test('has removed and narrowed no type that was released', () => {
    expect(findBreaks(released, today[name])).toEqual([])
  })
})

test('the comparison finds each kind of break, and lets additions pass', () => {
  const before = `
    interface Options { mode?: 'a' | 'b'; size?: number; onDone?(count: number): unknown }
    interface Result { id: string; tags: Promise<string[]>; next(step?: number): Result }
    export declare function run(options: Options): Result
    declare class Job { #private; start(): void }
    export declare function queue(job: Job): void
    export interface Context { url: string; user: { role: string } }
    export declare function onRequest(listener: (context: Context) => void): void
    export type Level = 1 | 2`
  const changes = [
    ["'a' | 'b'", "'a'", 'run(0).mode: can no longer be "b"'],
    ['size?: number;', '', 'run(0).size: is gone'],
    ['size?', 'size', 'run(0).size: is now required'],
    ['count: number', 'count: number | null', 'run(0).onDone(0): may now be null'],
    ['id: string', 'id?: string', 'run().id: may now be undefined'],
    ['string[]', 'number[]', 'run().tags<0><0>: may now be number'],
    ['step?: number', 'step: number', 'run().next(0): is now required'],
    ['function run', 'function start', 'run: is gone'],
    ['1 | 2', '1', 'Level: can no longer be 2'],
    ['url: string', 'url: string; signal: AbortSignal', 'Context.signal: is now required'],
    ['role: string', 'role: string; name: string', 'Context.user.name: is now required'],
    ['url: string', 'url: string; signal?: AbortSignal'],
    ["'a' | 'b'", 'string'],
    ['size?: number', 'size?: number; color?: string'],
    ['id: string', 'id: string; name: string'],
    ['options: Options', 'options?: Options, more?: number'],
    ['start(): void', 'start(): void; stop(): void'],
    ['#private; start(): void', 'start(): void; stop(): void', 'queue(0).stop: is now required'],
    ['id: string', 'id: string & { mark?: true }'],
    ['id: string', 'id: string & { mark: true }', 'run().id: may now be type'],
    ['Result', 'Outcome'],
  ]
  const sources = [before, ...changes.map(([from, to]) => before.replaceAll(from, to))]
  const dir = projectWith(
    Object.fromEntries(sources.map((source, at) => [`${at}/dist/index.d.ts`, `${source}\nexport {}`])),
  )
  const apis = describeEntryPoints({ ...sources.map((_, at) => join(dir, `${at}/dist/index.d.ts`)) })

  for (const [at, [, , expected]] of changes.entries()) {
    expect(findBreaks(apis[0], apis[at + 1])).toEqual(expected ? expect.arrayContaining([expected]) : [])
  }
})
