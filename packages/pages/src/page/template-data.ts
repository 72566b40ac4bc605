// The types of the data that a template gets from its code-behind. `pagewright check` reads them.
import type { Form } from '@pagewright/forms/internal'
import type { FastifyReply } from 'fastify'
import type { Failure, Kept } from './action.ts'

// biome-ignore lint/suspicious/noConfusingVoidType: it is the return type of a function without a return statement
type NoData = Response | FastifyReply | Failure | void | undefined | null
type Unwrapped<Result> = Result extends Kept<infer Data> ? Data : Result
type ResultData<Result> = Exclude<Unwrapped<Awaited<Exclude<Result, FastifyReply>>>, NoData>
type OrEmpty<Data> = [Data] extends [never] ? unknown : Data

/** An object with the keys of every member. A union of keys would not tell an editor where each is declared. */
type AllKeys<Union> = (Union extends unknown ? (keys: { [Key in keyof Union]-?: unknown }) => void : never) extends (
  keys: infer All,
) => void
  ? All
  : never
type AnyValue<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never
type Merged<Union, All = AllKeys<Union>> = { [Key in keyof All]: AnyValue<Union, Key> }
type HandlerData<Handlers> = {
  [Name in keyof Handlers]: Handlers[Name] extends (...args: never[]) => infer R ? ResultData<R> : never
}[keyof Handlers]

type FormsData<Actions> = [keyof Actions] extends [never]
  ? unknown
  : { forms: Record<keyof Actions, Form> } & ('default' extends keyof Actions ? { form: Form } : unknown)

type Filters = Pick<Form, 'attrs' | 'field' | 'live' | 'rows' | 'select' | 'textarea' | 'value' | 'values'>

export interface TemplateData<Loaded, Actions, Methods> {
  /** The form of the page's `query` schema, if it has one. */
  filters: Filters
  always: FormsData<Actions> & OrEmpty<ResultData<Loaded>>
  /** Data that is only present after an action or a method handler has run. */
  sometimes: Merged<HandlerData<Actions> | HandlerData<Methods>>
}
