import pages, { definePage, forbidden, type Guard, guard, type PageContext, pipe, redirect } from '@pagewright/pages'
import Fastify, { type FastifyRequest } from 'fastify'
import { expectTypeOf } from 'vitest'

interface User {
  name: string
}
declare const request: FastifyRequest
declare function findUser(name: string): Promise<User | undefined>

const tenant = guard(async ({ params }) => ({ org: (await findUser(params.org)) ?? forbidden() }))
expectTypeOf(tenant.get(request)).toEqualTypeOf<{ org: User }>()

const member = guard(async ({ query, url, signal }) => {
  expectTypeOf(query.next).toEqualTypeOf<string | string[] | undefined>()
  signal.throwIfAborted()
  const user = await findUser('ada')
  return user ? { user } : redirect(url('login'))
})
expectTypeOf(member.get(request)).toEqualTypeOf<{ user: User }>()
expectTypeOf(member).toEqualTypeOf<Guard<{ user: User }>>()

const sends = guard(({ reply, query }) => (query.a ? { a: 1 } : reply.redirect('/')))
expectTypeOf(sends.get(request)).toEqualTypeOf<{ a: number }>()
const sendsLater = guard(async ({ reply, query }) => (query.a ? { a: 1 } : reply.redirect('/')))
expectTypeOf(sendsLater.get(request)).toEqualTypeOf<{ a: number }>()

const sometimes = guard(({ query }) => (query.a ? { a: 1 } : undefined))
expectTypeOf(sometimes.get(request)).toEqualTypeOf<{ a?: number }>()

const declared = guard(({ params }: PageContext<{ id: number }>) => ({ id: params.id }))
expectTypeOf(declared.get(request)).toEqualTypeOf<{ id: number }>()

const refuses = guard(({ query }) => {
  if (query.a) return redirect('/')
})
// @ts-expect-error It has no values.
refuses.get(request).status
// @ts-expect-error A boolean refuses nobody.
guard(() => false)
// @ts-expect-error Nor does null.
guard(async () => null)

definePage({ middleware: [member, { 10: tenant }], load: ({ request }) => tenant.get(request) })
Fastify()
  .register(pages, { middleware: member })
  .get(
    '/',
    pipe(member, (request) => member.get(request).user),
  )

const inList = definePage({ middleware: [(request, _reply, next) => request.url && next(), member] })
expectTypeOf(inList['~middleware']).not.toBeUnknown()
const alone = definePage({ middleware: member })
expectTypeOf(alone['~middleware']).toEqualTypeOf<Guard<{ user: User }> | undefined>()
definePage({ middleware: (request, _reply, next) => request.url && next() })
definePage({ middleware: { 1: 'audit', 2: { handle: (request, _reply, next) => request.url && next() } } })
// @ts-expect-error It is no middleware.
definePage({ middleware: 1 })
