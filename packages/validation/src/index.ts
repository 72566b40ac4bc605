export type { Infer } from '@pagewright/core'
export type { RuleOptions } from './define/define-rule.ts'
export { defineValidator, type ValidatorDefinition } from './define/define-validator.ts'
export type { ValidationOptions } from './fastify/options.ts'
export type { ValidationTypeProvider } from './fastify/types.ts'
export {
  checkbox,
  choice,
  dateTime,
  day,
  decimal,
  file,
  integer,
  number,
  password,
  text,
  time,
} from './form/factories.ts'
export type { Field } from './form/field.ts'
export { type Form, form } from './form/form.ts'
export { list } from './form/list.ts'
export type { Issue } from './messages/issue.ts'
export type { MessageOptions, Translator } from './messages/options.ts'
export { getTokens } from './messages/render.ts'
export { validation as default } from './plugin.ts'
export { chainFrom, conditional, createValidator, explode, is } from './registry/built-in.ts'
export type { Registry } from './registry/registry.ts'
export type { BarcodeAdapter } from './rules/codes/symbologies.ts'
export { mediaTypeOf } from './rules/files/detect-type.ts'
export * from './rules/index.ts'
export type { MailResolver } from './rules/network/mail-server.ts'
export type { RuleSpec } from './rules/shared/inner-rules.ts'
export { type AttachOptions, type Chain, chain } from './validator/chain.ts'
export type { Result } from './validator/result.ts'
export type { Rule } from './validator/rule.ts'
export { normalizeEmail } from './values/email.ts'
