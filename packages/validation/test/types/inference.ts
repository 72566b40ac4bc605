import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import Fastify from 'fastify'
import type Sqlite from 'libsql'
import type { Pool } from 'mysql2/promise'
import * as valibot from 'valibot'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'
import validation, * as v from '../../src/index.ts'

declare const db: Pool | Sqlite.Database

const signup = v.form({
  email: v.text(v.emailAddress(), v.noRecordExists({ db, table: 'users', field: 'email' })),
  password: v.password(v.stringLength({ min: 12 })),
  age: v.integer(v.between({ min: 18, max: 120 })).optional(),
  plan: v.choice(['free', 'pro']).default('free'),
  tags: v.list(v.text()),
  agree: v.checkbox(),
  avatar: v.file(v.isImage(), v.fileSize({ max: '2MB' })).optional(),
  address: v.form({ city: v.text(), since: v.day().when('city') }),
})

interface Signup {
  email: string
  password: string
  age?: number | undefined
  plan: 'free' | 'pro'
  tags: string[]
  agree: boolean
  avatar?: File | undefined
  address: { city: string; since?: string | undefined }
}

expectTypeOf<v.Infer<typeof signup>>().branded.toEqualTypeOf<Signup>()
expectTypeOf<StandardSchemaV1.InferOutput<typeof signup>>().branded.toEqualTypeOf<Signup>()
signup satisfies StandardSchemaV1 & StandardJSONSchemaV1

const event = v.form({
  slug: v.text(
    v.noRecordExists({
      db,
      table: 'events',
      field: 'slug',
      exclude: { field: 'id', value: (_, { params }) => params.id },
    }),
  ),
  starts: v.dateTime().timeZone('Europe/Berlin'),
  doors: v.time().nullable(),
  price: v.decimal().locale().nullable().optional(),
  seats: v.integer().nullable().default(null).locale('de'),
  title: v.text().nullable().required(),
})
expectTypeOf<v.Infer<typeof event>>().branded.toEqualTypeOf<{
  slug: string
  starts: Date
  doors: string | null
  price?: string | null | undefined
  seats: number | null
  title: string
}>()

// The types know whether validate() gives a promise.
const search = v.form({ q: v.text(v.alnum()), page: v.integer().default(1) })
const later = v.callback(async () => true)
const even = v.defineValidator({
  name: 'Even',
  messages: { odd: 'Odd.' },
  validate: (value) => (value === 2 ? true : 'odd'),
})
const free = v.defineValidator({ name: 'Free', messages: { taken: 'Taken.' }, validate: async () => true })
type Now = v.Result
type Later = Promise<v.Result>

expectTypeOf(signup.validate({})).toExtend<Later>()
expectTypeOf(search.validate({})).toExtend<Now>()
expectTypeOf(v.list(v.text(later)).optional().validate([])).toExtend<Later>()
expectTypeOf(v.form(search.fields, later).validate({})).toExtend<Later>()
expectTypeOf(
  v.chain(v.alnum(), v.emailAddress(), v.creditCard(), v.postCode('de-AT'), even()).validate(''),
).toEqualTypeOf<Now>()
expectTypeOf(
  v
    .chain()
    .attach(v.callback((text) => text === 'a' || 'No.'))
    .validate(''),
).toEqualTypeOf<Now>()
expectTypeOf(v.chain(v.alnum()).attach(free()).validate('')).toEqualTypeOf<Later>()
expectTypeOf(v.emailAddress({ mx: true }).isValid('')).toEqualTypeOf<Promise<boolean>>()
expectTypeOf(v.creditCard({ service: async () => true }).validate('')).toEqualTypeOf<Later>()
expectTypeOf(v.explode({ validator: later }).validate('')).toEqualTypeOf<Later>()
expectTypeOf(v.conditional({ rule: (input) => input.a, validators: [v.alnum()] }).validate('')).toEqualTypeOf<Now>()
expectTypeOf(v.createValidator('Alnum').validate('')).toEqualTypeOf<Now | Later>()

const result = search.validate({})
if (result.valid) expectTypeOf(result.value.page).toEqualTypeOf<number>()
else expectTypeOf(result.issues).toEqualTypeOf<v.Issue[]>()

v.identical({ token: { user: 'email' } })
v.inArray({ haystack: ['a'], messages: { notInArray: 'No.' } })
v.chain(v.stringLength(8), v.between(1, 12), v.between([1, 12, false]), v.fileExtension(['txt'], true), v.alnum(true))
v.chain({ isValid: (value: number) => value === 1, getMessages: () => ({ notOne: 'No.' }) }).attach(
  v.barcode('EAN-13'),
  true,
  2,
)
expectTypeOf(v.emailAddress(['dns', 'local']).validate('')).toEqualTypeOf<Now>()
expectTypeOf(v.emailAddress('dns', true).validate('')).toEqualTypeOf<Later>()
expectTypeOf([1, 2].map(v.greaterThan)).toEqualTypeOf<v.Rule<false>[]>()
// @ts-expect-error: both bounds are required
v.between(1)
// @ts-expect-error: a required option is missing
v.between({ min: 1 })
// @ts-expect-error: there is no such option
v.stringLength({ minimum: 1 })
// @ts-expect-error: there is no such code
v.alnum({ messages: { notAlpha: 'No.' } })
// @ts-expect-error: the default is not a choice
v.choice(['a']).default('b')
// @ts-expect-error: a rule is not a field
v.form({ email: v.emailAddress() })

const app = Fastify().withTypeProvider<v.ValidationTypeProvider>()
await app.register(validation, { messageLength: 100 })
const schema = {
  body: signup,
  querystring: z.object({ page: z.coerce.number() }),
  params: valibot.object({ id: valibot.string() }),
}
app.post('/:id', { schema }, async (request) => {
  expectTypeOf(request.body.plan).toEqualTypeOf<'free' | 'pro'>()
  expectTypeOf(request.query.page).toEqualTypeOf<number>()
  expectTypeOf(request.params.id).toEqualTypeOf<string>()
  expectTypeOf(request.validate(search).value?.q).toEqualTypeOf<string | undefined>()
  expectTypeOf(await request.validate(z.number(), 1)).toEqualTypeOf<v.Result<number>>()
})
