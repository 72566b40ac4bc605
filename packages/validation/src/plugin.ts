import { findContainer, type InputEncoding, type StandardSchema, VALIDATE, VALIDATION_LOCALE } from '@pagewright/core'
import type { FastifyInstance, FastifyPluginAsync, FastifyRequest, FastifySchema, RouteOptions } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { findInputEncoding } from './fastify/encoding.ts'
import { createRequestOptions, type ValidationOptions } from './fastify/options.ts'
import { addHooks } from './fastify/route-hooks.ts'
import { splitSchema } from './fastify/route-schema.ts'
import { watchLanguage } from './fastify/vary.ts'
import { createRegistry } from './registry/built-in.ts'
import { validateWith } from './validator/any-schema.ts'

async function register(app: FastifyInstance, options: ValidationOptions): Promise<void> {
  const { getMessageOptions, findLocale } = createRequestOptions(options, watchLanguage(app))
  app.decorate(
    'validators',
    createRegistry(() => findContainer(app)),
  )

  function validate(this: FastifyRequest, schema: StandardSchema, input = this.body, encoding?: InputEncoding) {
    return validateWith(schema, input, getMessageOptions(this, encoding ?? findInputEncoding(this, input)))
  }
  app.decorateRequest('validate', validate as FastifyRequest['validate'])
  app.decorateRequest(VALIDATE, validate)
  app.decorateRequest(VALIDATION_LOCALE, function (this: FastifyRequest, isWanted?: (locale: string) => boolean) {
    return findLocale(this, isWanted)
  })

  const documented = new Map<RouteOptions, FastifySchema>()
  app.addHook('onRoute', function (route) {
    const split = route.schema && splitSchema(route.schema as Record<string, unknown>, route.url)
    if (!split) return
    // Other plugins may still add hooks to this route, such as a login check. Validation must run after their hooks.
    if (split.parts.length > 0) this.after(() => addHooks(route, split.parts, getMessageOptions))
    route.schema = split.forFastify
    documented.set(route, split.forDocs)
  })

  // By now Fastify has compiled the JSON Schemas that were left to it. @fastify/swagger reads the routes' options
  // later, so the complete schemas can be put back for it.
  app.addHook('onReady', async () => {
    for (const [route, schema] of documented) route.schema = schema
    documented.clear()
  })
}

/**
 * Lets routes take any Standard Schema, and adds `request.validate()` and `app.validators`.
 *
 * @example
 * await app.register(validation)
 * app.post('/signup', { schema: { body: signup } }, handler)
 */
export const validation: FastifyPluginAsync<ValidationOptions> = fastifyPlugin(register, {
  fastify: '5.x',
  name: '@pagewright/validation',
})
