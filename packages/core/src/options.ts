const REGISTER_OPTIONS = ['prefix', 'logLevel', 'logSerializers']

/**
 * Throws for an option that a plugin does not have, or that has the wrong type. `types` has every option, with its
 * `typeof` where a single one applies. The options of Fastify's `register()` are always allowed.
 */
export function checkOptionTypes(
  options: object,
  types: Readonly<Record<string, string | null>>,
  createError: (name: string, reason: string) => Error,
): void {
  for (const [name, value] of Object.entries(options)) {
    const type = types[name]
    if (type === undefined && !REGISTER_OPTIONS.includes(name))
      throw createError(name, `does not exist. The options are: ${Object.keys(types).join(', ')}.`)
    if (type && value !== undefined && typeof value !== type)
      throw createError(name, `must be of type ${type}, not ${typeof value}.`)
  }
}
