/** `app.i18n` */
export interface I18n {
  /** The first one is the default. */
  readonly locales: readonly string[]
  /** Translates without a request, as for an email. A locale that is not on offer gets the closest that is. */
  t(locale: string | null | undefined, key: string, values?: object): string
}

declare module 'fastify' {
  interface FastifyInstance {
    i18n: I18n
  }

  interface FastifyRequest {
    /** One of the plugin's `locales`. A hook may set it, unless the URL has one. */
    locale: string
    /** The message with this key in the request's locale. It is text, which has to be escaped in HTML. */
    readonly t: (key: string, values?: object) => string
  }
}
