export type { PageInfo } from '@pagewright/core'
export type { FieldParts, Form, FormError } from '@pagewright/forms/internal'
export { frameworkErrors } from './error-pages/framework-errors.ts'
export type { PagesOptions } from './fastify/options.ts'
export type { Pages } from './fastify/page-registry.ts'
export { type Guard, guard } from './input/guard.ts'
export { pipe } from './middleware/pipe.ts'
export type { MatchEvent, Subscriber } from './middleware/subscribers.ts'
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
export { forbidden, json, notFound, redirect } from './page/responses.ts'
export { sse } from './page/sse.ts'
export { pages as default } from './plugin.ts'
export type { RenderFunction } from './render/template-engine.ts'
export type { PageStep } from './timing/channel.ts'
