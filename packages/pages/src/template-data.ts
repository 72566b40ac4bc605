// What a template gets from a code-behind, as types. `pagewright check` reads them.
import type { FastifyReply } from 'fastify'
import type { Failure } from './forms/action.ts'
import type { Form } from './forms/form.ts'

// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement gives it
type NoData = Response | FastifyReply | Failure | void | undefined | null
type DataOf<Result> = Exclude<Awaited<Exclude<Result, FastifyReply>>, NoData>
type OrEmpty<Data> = [Data] extends [never] ? unknown : Data

type KeysOf<Union> = Union extends unknown ? keyof Union : never
type ValueOf<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never
type Merged<Union> = { [Key in KeysOf<Union>]: ValueOf<Union, Key> }
type ResultsOf<Handlers> = {
  [Name in keyof Handlers]: Handlers[Name] extends (...args: never[]) => infer R ? DataOf<R> : never
}[keyof Handlers]

type FormsOf<Actions> = [keyof Actions] extends [never]
  ? unknown
  : { forms: Record<keyof Actions, Form> } & ('default' extends keyof Actions ? { form: Form } : unknown)

export interface TemplateData<Loaded, Actions, Methods> {
  always: FormsOf<Actions> & OrEmpty<DataOf<Loaded>>
  /** Only after a post. */
  sometimes: Merged<ResultsOf<Actions> | ResultsOf<Methods>>
}
