import { FIELD_TYPES } from './field-values.ts'
import { GUARD_TYPES } from './guard-types.ts'

/**
 * The types that the generated module starts with. `app` is the import specifier of the app's module.
 *
 * - `Default` is a module's default export, or all of `module.exports` for CommonJS.
 * - `Over<A, B>` merges two objects, and B wins.
 * - `Always` is the data that a code-behind provides for every render. `Sometimes` is what only its actions provide.
 * - `Filters` is the form of a page's `query` schema.
 * - `WithQuery` is that helper for a `query` schema. It refuses a name or a literal that the schema lacks, and takes any `string`.
 * - `Known` has no names in place of any name.
 * - `Names` is the keys of any member of a union.
 * - `Lookup` is the type of a property, with a fallback for a missing one.
 * - `Gives<Needs, Has>` is the data that a call must pass to a template, apart from what that template inherits. For generic
 *   data, `Shape` is the same with `any` for each parameter, which leaves TypeScript free to infer them.
 * - `Deferrable` is data as `defer()` takes it, with promises.
 * - `Cacheable` is data as `cached()` takes it, with functions that give the values.
 * - `Printable` makes it an error to print a function. It cannot judge a type parameter, for which there is `GenericPrint`.
 * - `__like(expected)` gives a snippet's function the parameters of `expected`.
 * - `Lenient` and `Object` take what JavaScript takes, where TypeScript's own declarations would need a cast.
 * - `__list(list)` marks the result of `join()` on a list of markup, which is HTML in a plain string.
 * - `Kind` sorts a printed value. The only way to ask tsc about a type is an error, so `__probe` causes one that names it.
 */
export const createPrelude = (app: string | undefined) => `
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
type App = ${app ? `typeof import(${app})` : 'unknown'}
type IsAny<T> = 0 extends 1 & T ? true : false
type Default<Module> = 'default' extends keyof Module ? Module['default' & keyof Module] : Module
type Types = FastifyInstance extends { view: { '~types'?: infer T } } ? NonNullable<T> : never
type BuiltIn = [Types] extends [never] ? any : Types['helpers']
type Locals = [Types] extends [never] ? unknown : Types['locals']
type HelperValue<H> = H extends { readonly create: (context: never) => infer T } ? T : H extends { service: string } ? any : H
type Exported = App extends { helpers: infer H } ? { [K in keyof H]-?: HelperValue<H[K]> } : unknown
type OwnHelpers<Name extends string> = Over<Record<Name, any>, Pick<Exported, Name & keyof Exported>>
type Over<Under, Top> = IsAny<Top> extends true ? any : Omit<Under, keyof Top> & Top
type Returned<R> = Exclude<Awaited<Exclude<R, FastifyReply>>, Response | void | undefined | null>
type Always<Export> = IsAny<Export> extends true ? any
  : Export extends { '~template': { always: infer D } } ? D
  : Export extends (...args: never[]) => infer R ? ([Returned<R>] extends [never] ? unknown : Returned<R>) : Export
type Sometimes<Export> = Export extends { '~template': { sometimes: infer D } } ? D : unknown
type Filters<Export> = IsAny<Export> extends true ? any : Export extends { '~template': { filters: infer F } } ? F : any
type Query<Export> = Export extends { '~query'?: infer Q } ? Known<NonNullable<Q>> : unknown
type QueryValue<Wanted, Given> = string extends Given ? unknown : [Exclude<Wanted, null | undefined>] extends [string] ? Wanted | null | undefined : unknown
type Member<T, Name> = T extends unknown ? (Name extends keyof T ? T[Name] : never) : never
type QueryChanges<Q, Given> = { [K in Names<Q>]?: K extends keyof Given ? QueryValue<Member<Q, K>, Given[K]> : Member<Q, K> | null | undefined }
  & { [K in keyof Given as K & \`\${Names<Q> & string}[\${string}\`]?: unknown }
type WithQuery<Own, Q> = [Names<Own>] extends [never] ? BuiltIn['withQuery']
  : <const Given>(changes?: string extends keyof Given ? Given : Given extends Exactly<QueryChanges<Q, Given>, Given> ? Given : NoInfer<QueryChanges<Q, Given>>) => ReturnType<BuiltIn['withQuery']>
type Exactly<T, Given> = T & Record<Exclude<keyof Given, keyof T>, never>
type Known<T> = IsAny<T> extends true ? unknown : T
type Names<T> = IsAny<T> extends true ? string : T extends unknown ? keyof T : never
type Lookup<T, Name, Else> = IsAny<T> extends true ? Else : Name extends keyof T ? T[Name] : Else
type Met<Needs, Has> = { [K in keyof Needs]-?: IsAny<Has> extends true ? K : K extends keyof Has ? (Has[K] extends Needs[K] ? K : never) : never }[keyof Needs]
type Gives<Needs, Has, Shape = Needs> = Omit<Needs, Met<Shape, Has>> & Partial<Pick<Needs, Met<Shape, Has> & keyof Needs>>
type Plain<T> = { [K in keyof T]: T[K] } & {}
type Deferrable<T> = { [K in keyof T]: T[K] | PromiseLike<T[K]> } | Promise<T>
type Cacheable<T> = { [K in keyof T]: T[K] | (() => T[K] | PromiseLike<T[K]>) } & {}
${GUARD_TYPES}${FIELD_TYPES}
type ErrorData = { status: number; message: string; error: Error & { statusCode?: number } }
type Printable<Args> = Args extends [infer T] ? (IsAny<T> extends true ? unknown : [T] extends [never] ? unknown : [T] extends [(...args: never[]) => unknown] ? ['a value, not a function'] : unknown) : unknown
declare function __print<Args extends unknown[]>(...args: Args & NoInfer<Printable<Args>>): void
type GenericPrint = { (value: { '~any': 1 }): 0; (value: (...args: never[]) => unknown): 'a value, not a function'; (...values: unknown[]): 0 }
type HtmlString = string & { readonly '~markup'?: true }
type AnyForUnknown<Args> = { [K in keyof Args]: unknown extends Args[K] ? any : Args[K] }
type ArgsOf<F, Fn = Extract<F, Function>> = IsAny<F> extends true ? any[] : [Fn] extends [never] ? any[] : [Fn] extends [(...args: infer A) => unknown] ? Extract<AnyForUnknown<A>, unknown[]> : any[]
declare function __like<F>(expected: F): <Fn extends (...args: ArgsOf<F>) => unknown>(fn: Fn) => Fn
type Lenient = { parseInt(value: unknown, radix?: number): number; parseFloat(value: unknown): number; isNaN(value: unknown): boolean }
declare const Object: { values(value: { '~any': 1 }): any[]; entries(value: { '~any': 1 }): [string, any][] } & ObjectConstructor
declare function __operand<T>(value: T): T extends Date ? number : T
declare function __gives<T>(data: T): {}
type IfMarkup<T, Then> = unknown extends T ? never : T extends String & { toHTML(): string } ? Then : T extends string ? ('~markup' extends keyof T ? Then : never) : never
type Joins<T> = [T] extends [readonly (infer Item)[]] ? ([IfMarkup<Item, 1>] extends [never] ? unknown
  : [ItemKind<Item>] extends [never] ? { join(separator?: string): string & { readonly '~joined'?: true } } : unknown) : unknown
declare function __list<T>(list: T): Joins<T> & T
type Kind<T> = unknown extends T ? 'unknown' : T extends readonly (infer Item)[] ? ItemKind<Item> | IfMarkup<Item, 'list'> : ItemKind<T>
type ItemKind<T> = unknown extends T ? 'unknown'
  : T extends string ? ('~joined' extends keyof T ? 'joined' : '~markup' extends keyof T ? never : '~url' extends keyof T ? never : {} extends Record<T, 1> ? 'text' : never)
  : T extends number | boolean | bigint | symbol | null | undefined | void | Function | Date | String | readonly unknown[] ? never
  : T extends Error | { href: string; origin: string } ? 'text'
  : [keyof T] extends [never] ? 'unknown' : string extends keyof T ? 'object' : 'toString' extends keyof T ? never : 'object'
type Answer<K extends string> = [K] extends [never] ? 0 : \`pagewright:\${K}\`
declare function __probe<T>(value: T, answer: NoInfer<Answer<Kind<Awaited<T>>>>): T
declare function __probeObject<T>(value: T, answer: NoInfer<Answer<Extract<Kind<Awaited<T>>, 'object' | 'list' | 'joined'>>>): T
`
