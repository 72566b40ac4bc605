// Unit tests build a context by hand, and helpers read one. Both must compile, whichever release they were written for.
import {
  type Action,
  type ActionContext,
  action,
  definePage,
  type PageContext,
  type PageDefinition,
} from '@pagewright/pages'
import type { FastifyReply, FastifyRequest } from 'fastify'

declare const request: FastifyRequest
declare const reply: FastifyReply
declare const fail: ActionContext['fail']

const small: PageContext<{ id: number }> = { request, reply, params: { id: 1 }, query: {} }
const posted: ActionContext = { request, reply, params: {}, query: {}, data: {}, fail }
const whole: PageContext<{ id: number }> = { ...small, signal: AbortSignal.abort(), url: (name) => `/${name}` }

interface UserContext extends PageContext<{ id: number }> {
  user?: string
}
function read({ url, signal }: UserContext): string {
  signal.addEventListener('abort', (event) => event.type)
  void fetch('/', { signal })
  // @ts-expect-error A name is text.
  url(7)
  return url('index')
}
read(small)
read(whole)

const save: Action = ({ url }) => url('index')
save(posted)
action(({ url }) => url('index'))(posted)

const definition: PageDefinition<{ id: 'int' }> = { params: { id: 'int' }, load: ({ signal }) => signal.aborted }
definition.load?.(small)
definePage(definition)

const needsSignal = (context: { signal: AbortSignal }) => context.signal.aborted
definePage({
  load: needsSignal,
  actions: { plain: (context) => needsSignal(context), wrapped: action((context) => needsSignal(context)), save },
  methods: { PUT: (context) => needsSignal(context) },
})
