import type { FastifyContentTypeParser, FastifyInstance } from 'fastify'
import type { Format } from '../formats.ts'

const BUILT_IN: Partial<Record<Format['name'], string>> = { json: 'application/json', text: 'text/plain' }

/**
 * Registers a format by regular expression. Fastify prefers a parser that names its type exactly, so the app's own
 * parser wins whether it is added before or after ours.
 */
export function addParser(app: FastifyInstance, format: Format, parser: FastifyContentTypeParser): void {
  const builtIn = BUILT_IN[format.name]
  if (builtIn) removeIfBuiltIn(app, builtIn)
  app.removeContentTypeParser(format.types)
  app.addContentTypeParser(format.types, parser)
}

/** Turns off a format that an outer registration turned on. */
export function removeParser(app: FastifyInstance, format: Format): void {
  if (!app.hasContentTypeParser(format.types)) return
  app.removeContentTypeParser(format.types)

  const builtIn = BUILT_IN[format.name]
  if (!builtIn || app.hasContentTypeParser(builtIn)) return
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = app.initialConfig
  const json = app.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)
  app.addContentTypeParser(builtIn, { parseAs: 'string' }, format.name === 'json' ? json : app.defaultTextParser)
}

/**
 * Removes Fastify's default parser for a type, but not one that the app added. The only public way to tell them apart
 * is to add another: Fastify allows that over its default, and throws otherwise.
 */
function removeIfBuiltIn(app: FastifyInstance, type: string): void {
  try {
    app.addContentTypeParser(type, async () => undefined)
  } catch (error) {
    if ((error as { code?: string }).code === 'FST_ERR_CTP_ALREADY_PRESENT') return
    throw error
  }
  // Fastify now has the type in its list twice, and each removal takes out one entry.
  app.removeContentTypeParser([type, type])
}
