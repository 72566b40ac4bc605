import * as v from '@pagewright/validation'
import Ajv from 'ajv'
import addFormats from 'ajv-formats'
import * as valibot from 'valibot'
import { z } from 'zod'

const USERNAME = /^[a-z0-9_]+$/
const PLANS = ['free', 'pro']

const ours = v.form({
  name: v.text(v.stringLength({ max: 100 })),
  username: v.text(v.stringLength({ min: 3, max: 20 }), v.regex(USERNAME)),
  email: v.text(v.emailAddress()),
  password: v.password(v.stringLength({ min: 12 })),
  age: v.integer(v.between({ min: 18, max: 120 })),
  plan: v.choice(PLANS).default('free'),
  newsletter: v.checkbox(),
})

function zodForm(isPosted) {
  const text = isPosted ? z.string().trim() : z.string()
  return z.object({
    name: text.min(1).max(100),
    username: text.min(3).max(20).regex(USERNAME),
    email: text.check(z.email()),
    password: z.string().min(12),
    age: (isPosted ? z.coerce.number() : z.number()).int().min(18).max(120),
    plan: z.enum(PLANS).default('free'),
    newsletter: isPosted ? z.coerce.boolean() : z.boolean(),
  })
}

function valibotForm(isPosted) {
  const { pipe, string, minLength, maxLength, transform } = valibot
  const text = isPosted ? [string(), valibot.trim()] : [string()]
  const number = isPosted ? [string(), transform(Number)] : [valibot.number()]
  return valibot.object({
    name: pipe(...text, minLength(1), maxLength(100)),
    username: pipe(...text, minLength(3), maxLength(20), valibot.regex(USERNAME)),
    email: pipe(...text, valibot.email()),
    password: pipe(string(), minLength(12)),
    age: pipe(...number, valibot.integer(), valibot.minValue(18), valibot.maxValue(120)),
    plan: valibot.optional(valibot.picklist(PLANS), 'free'),
    newsletter: isPosted ? pipe(string(), transform(Boolean)) : valibot.boolean(),
  })
}

/** All three are called as a route calls them, through Standard Schema. */
const checksOf = (isPosted) => ({
  validation: ours['~standard'].validate,
  zod: zodForm(isPosted)['~standard'].validate,
  valibot: valibotForm(isPosted)['~standard'].validate,
})

const text = (minLength, maxLength) => ({ type: 'string', minLength, maxLength })
const ajv = addFormats(new Ajv({ allErrors: true, useDefaults: true }), { mode: 'fast' }).compile({
  type: 'object',
  required: ['name', 'username', 'email', 'password', 'age', 'newsletter'],
  properties: {
    name: text(1, 100),
    username: { ...text(3, 20), pattern: USERNAME.source },
    email: { type: 'string', format: 'email' },
    password: text(12),
    age: { type: 'integer', minimum: 18, maximum: 120 },
    plan: { enum: PLANS, default: 'free' },
    newsletter: { type: 'boolean' },
  },
})

export const contenders = {
  posted: checksOf(true),
  // Ajv checks in place, and builds no value.
  typed: { ...checksOf(false), ajv: (value) => (ajv(value) ? { value } : { issues: ajv.errors }) },
}

// Through JSON, so that the strings are flat as a parser leaves them.
const parsed = (value) => JSON.parse(JSON.stringify(value))

export const typed = parsed(
  Array.from({ length: 50 }, (_, index) => ({
    name: `Visitor Number ${index}`,
    username: `visitor_${index}`,
    email: `${index % 5 ? 'v' : 'V'}isitor.${index}@example.${['com', 'org', 'co.uk'][index % 3]}`,
    password: `correct horse ${index}`,
    age: 18 + index,
    plan: PLANS[index % 2],
    newsletter: true,
  })),
)
export const posted = parsed(typed.map((input) => ({ ...input, age: String(input.age), newsletter: 'on' })))
export const invalid = parsed(posted.map((input) => ({ ...input, email: 'nobody', password: 'short', age: '7' })))
