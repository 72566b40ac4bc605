import { fromExpress, mount, viewEngine } from '@pagewright/express'
import { action, definePage, type Middleware, notFound, pipe } from '@pagewright/pages'
import * as v from '@pagewright/validation'
import { createRenderer } from '@pagewright/views'
import express from 'express'
import Fastify from 'fastify'
import helmet from 'helmet'
import * as valibot from 'valibot'
import { expectTypeOf } from 'vitest'
import { z } from 'zod'

const guard: Middleware = (request, _reply, next) => (request.headers.authorization ? next() : notFound())

const page = definePage({
  params: { id: 'int', size: z.enum(['s', 'm']), price: 'number?', tab: 'string?', rest: 'string[]' },
  query: z.object({ page: z.coerce.number().default(1) }),
  middleware: [guard, 'audit', { 10: (_request, _reply, next) => next() }],
  load({ params, query }) {
    expectTypeOf(params).toEqualTypeOf<{
      id: number
      size: 's' | 'm'
      price: number | undefined
      tab: string | undefined
      rest: string[]
    }>()
    expectTypeOf(query).toEqualTypeOf<{ page: number }>()
  },
  actions: {
    default: action(z.object({ age: z.number(), nick: z.string().optional() }), ({ data, params, query, fail }) => {
      expectTypeOf(data).toEqualTypeOf<{ age: number; nick?: string | undefined }>()
      expectTypeOf(params.id).toEqualTypeOf<number>()
      expectTypeOf(query.page).toEqualTypeOf<number>()
      return fail({ age: 'Too young.' })
    }),
    ours: action(v.form({ age: v.integer(), tags: v.list(v.text()), agree: v.checkbox() }), ({ data }) =>
      expectTypeOf(data).toEqualTypeOf<{ age: number; tags: string[]; agree: boolean }>(),
    ),
    valibot: action(valibot.object({ ok: valibot.boolean() }), async ({ data }) =>
      expectTypeOf(data).toEqualTypeOf<{ ok: boolean }>(),
    ),
    perRequest: action(
      (_app, request) => {
        expectTypeOf(request.params.id).toEqualTypeOf<number>()
        expectTypeOf(request.params.tenant).toBeUnknown()
        return z.object({ slug: z.string() })
      },
      ({ data }) => expectTypeOf(data).toEqualTypeOf<{ slug: string }>(),
    ),
    close: action(({ params, data }) => {
      expectTypeOf(params.size).toEqualTypeOf<'s' | 'm'>()
      expectTypeOf(data).toBeUnknown()
      // @ts-expect-error There is no such parameter.
      params.typo
    }),
  },
  methods: { DELETE: ({ params }) => expectTypeOf(params.id).toEqualTypeOf<number>() },
})

expectTypeOf<keyof (typeof page)['~template']['always']['forms']>().toEqualTypeOf<
  'default' | 'ours' | 'valibot' | 'perRequest' | 'close'
>()

// @ts-expect-error There is no such type of parameter.
definePage({ params: { id: 'integer' } })

Fastify().get(
  '/',
  pipe(guard, fromExpress(helmet()), (request) => request.url),
)
express()
  .engine('ejs', viewEngine(createRenderer()))
  .use('/site', await mount(() => {}))
