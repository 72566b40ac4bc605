export type { I18n } from './fastify/decorators.ts'
export type { I18nOptions } from './fastify/options.ts'
export { i18n as default } from './plugin.ts'
