// Each library's schema for a shape.
import * as ours from '@pagewright/validation'
import { type } from 'arktype'
import * as valibot from 'valibot'
import { z } from 'zod'
import { listBranches, PATTERNS } from './shapes.js'

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]))
const toItem = (shape) => shape.item ?? { kind: 'choice', choices: shape.choices }
const DECIMAL = /^-?\d+(\.\d+)?$/
/** The metadata by which another library says how a value is typed. */
const toMetadata = ({ kind, timeZone, locale }) =>
  (timeZone || locale || kind === 'decimal') && {
    ...(kind === 'decimal' && { format: 'decimal' }),
    ...(timeZone && { timeZone }),
    ...(locale && { locale }),
  }
/** Applies each step whose argument is set. */
const applySteps = (schema, steps) =>
  Object.entries(steps).reduce((at, [method, argument]) => (argument === undefined ? at : at[method](argument)), schema)

function toZod(shape) {
  const { min, max, step, wrapper = '', preset } = shape
  const list = () => z.array(toZod(toItem(shape))).min(min)
  const plain = {
    text: () => applySteps(z.string(), { min, max }),
    pattern: () => z.string().regex(PATTERNS[shape.pattern].regex),
    email: () => z.email(),
    number: () => applySteps(step === 1 ? z.int() : z.number(), { min, max, multipleOf: step }),
    bigint: () => z.bigint(),
    boolean: () => z.boolean(),
    choice: () => z.literal(shape.choices),
    day: () => z.iso.date(),
    date: () => z.date(),
    dateTime: () => z.date(),
    time: () => z.iso.time(),
    decimal: () => z.string().regex(DECIMAL),
    multiple: list,
    list,
    group: () => z.object(mapValues(shape.members, toZod)),
    union: () => z.discriminatedUnion('type', listBranches(shape).map(toZod)),
  }[shape.kind]()
  const marked = toMetadata(shape) ? plain.meta(toMetadata(shape)) : plain
  const inner = wrapper.startsWith('nullable') ? marked.nullable() : marked
  return wrapper === 'optional' ? inner.optional() : preset === undefined ? inner : inner.default(preset)
}

function toValibot(shape) {
  const v = valibot
  const { min, max, step, wrapper = '', preset } = shape
  const pipe = (schema, steps) =>
    v.pipe(
      schema,
      ...Object.entries(steps).flatMap(([name, argument]) => (argument === undefined ? [] : v[name](argument))),
    )
  const list = () => pipe(v.array(toValibot(toItem(shape))), { minLength: min })
  const plain = {
    text: () => pipe(v.string(), { minLength: min, maxLength: max }),
    pattern: () => pipe(v.string(), { regex: PATTERNS[shape.pattern].regex }),
    email: () => v.pipe(v.string(), v.email()),
    number: () =>
      pipe(v.number(), { integer: step === 1 ? 'Whole.' : undefined, minValue: min, maxValue: max, multipleOf: step }),
    bigint: () => v.bigint(),
    boolean: () => v.boolean(),
    choice: () => v.picklist(shape.choices),
    day: () => v.pipe(v.string(), v.isoDate()),
    date: () => v.date(),
    dateTime: () => v.date(),
    time: () => v.pipe(v.string(), shape.hasSeconds ? v.isoTimeSecond() : v.isoTime()),
    decimal: () => v.pipe(v.string(), v.regex(DECIMAL)),
    multiple: list,
    list,
    group: () => v.object(mapValues(shape.members, toValibot)),
    union: () => v.variant('type', listBranches(shape).map(toValibot)),
  }[shape.kind]()
  const marked = toMetadata(shape) ? v.pipe(plain, v.metadata(toMetadata(shape))) : plain
  const inner = wrapper.startsWith('nullable') ? v.nullable(marked) : marked
  return wrapper === 'optional' || preset !== undefined ? v.optional(inner, preset) : inner
}

function toArkType(shape) {
  const { min, max, step, wrapper = '' } = shape
  const list = () => toArkType(toItem(shape)).array().atLeastLength(min)
  const toProperty = (member) => {
    const { preset } = member
    if (preset !== undefined)
      return toArkType(member).default(typeof preset === 'object' ? () => structuredClone(preset) : preset)
    return member.wrapper === 'optional' ? toArkType(member).optional() : toArkType(member)
  }
  const isWhole = Number.isInteger(step)
  const plain = {
    text: () => applySteps(type.string, { atLeastLength: min, atMostLength: max }),
    pattern: () => type(PATTERNS[shape.pattern].regex),
    email: () => type('string.email'),
    number: () =>
      applySteps(type.number, {
        atLeast: min,
        atMost: max,
        divisibleBy: isWhole ? step : undefined,
        narrow: step && !isWhole ? (number) => number % step === 0 : undefined,
      }),
    bigint: () => type.bigint,
    boolean: () => type.boolean,
    choice: () => type.enumerated(...shape.choices),
    day: () => type(/^\d{4}-\d\d-\d\d$/),
    date: () => type.Date,
    dateTime: () => type.Date,
    time: () => type(/^\d\d:\d\d(:\d\d)?$/),
    decimal: () => type(DECIMAL),
    multiple: list,
    list,
    group: () => type(mapValues(shape.members, toProperty)).onUndeclaredKey('delete'),
    union: () => type.or(...listBranches(shape).map(toArkType)),
  }[shape.kind]()
  const marked = toMetadata(shape) ? plain.configure(toMetadata(shape)) : plain
  return wrapper.startsWith('nullable') ? marked.or('null') : marked
}

function toOurs(shape) {
  const v = ours
  const { min, max, step, wrapper = '', preset, locale } = shape
  const list = () => {
    const field = v.list(toOurs(toItem(shape)), v.isCountable({ min }))
    return min === 0 && wrapper !== 'optional' && wrapper !== 'nullable' ? field.default([]) : field
  }
  const numberRules = () => [
    ...(min === undefined ? [] : [v.greaterThan({ min, inclusive: true })]),
    ...(max === undefined ? [] : [v.lessThan({ max, inclusive: true })]),
    ...(step === undefined ? [] : [v.step({ step })]),
  ]
  const plain = {
    text: () => v.text(v.stringLength({ min, max })),
    pattern: () => v.text(v.regex(PATTERNS[shape.pattern].regex)),
    email: () => v.text(v.emailAddress()),
    number: () => (step === 1 ? v.integer : v.number)(...numberRules()),
    boolean: () => v.checkbox(),
    choice: () => v.choice(shape.choices),
    day: () => v.day(),
    dateTime: () => v.dateTime().timeZone(shape.timeZone),
    time: () => v.time(),
    decimal: () => v.decimal(),
    multiple: list,
    list,
    group: () => v.form(mapValues(shape.members, toOurs)),
  }[shape.kind]()
  const local = locale ? plain.locale(locale === true ? undefined : locale) : plain
  const inner = wrapper.startsWith('nullable') ? local.nullable() : local
  return wrapper === 'optional' ? inner.optional() : preset === undefined ? inner : inner.default(preset)
}

/** Ours has no field for these, and trims all text. */
function isForeign(shape) {
  if (['date', 'bigint', 'union'].includes(shape.kind) || shape.keepsSpaces) return true
  return [...Object.values(shape.members ?? {}), ...(shape.item ? [shape.item] : [])].some(isForeign)
}

/** The schemas for a shape, by the name of each library that can express it. */
export function createSchemas(shape) {
  return {
    ...(!isForeign(shape) && { Pagewright: toOurs(shape) }),
    Zod: toZod(shape),
    Valibot: toValibot(shape),
    ArkType: toArkType(shape),
  }
}
