export type { PageInfo } from '@pagewright/core'
export type { FieldParts, Form, FormError } from '@pagewright/forms/internal'
export { frameworkErrors } from './fastify/error-pages/framework-errors.ts'
export { pipe } from './fastify/middleware/pipe.ts'
export type { PagesOptions } from './fastify/options.ts'
export type { Pages } from './fastify/page-registry.ts'
export type { MatchEvent, Subscriber } from './fastify/respond/events.ts'
export type { RenderFunction } from './fastify/respond/renderer.ts'
export { type Action, type ActionContext, action, type Failure } from './page/action.ts'
export {
  type DefinedPage,
  definePage,
  type PageDefinition,
  type ParamType,
} from './page/define-page.ts'
export type { ServerEvent } from './page/event-stream.ts'
export { localUrl } from './page/local-url.ts'
export type { Middleware, MiddlewareFunction, Next } from './page/middleware.ts'
export type { PageContext } from './page/page-context.ts'
export { json, notFound, redirect } from './page/responses.ts'
export { sse } from './page/sse.ts'
export { pages as default } from './plugin.ts'
