import { inspect } from 'node:util'
import { OptionError } from '../errors.ts'
import { type BodyLimits, DEFAULT_LIMITS, type Limits, readLimits } from '../limits.ts'
import { findCharset, UTF_8 } from '../text/charset.ts'

export interface BodyOptions {
  /** The limits of every route that sets none of its own. */
  limits?: BodyLimits
  /** The folder for the temporary files of large uploads. Default: the system's temporary folder. */
  tempDir?: string | URL
  /** `false` leaves `application/x-www-form-urlencoded` alone. */
  urlencoded?: boolean
  /** `false` leaves `multipart/form-data` alone. */
  multipart?: boolean
  /** `false` leaves JSON to Fastify. */
  json?: boolean
  /** `false` leaves XML alone. */
  xml?: boolean
  /** `false` leaves `text/plain` to Fastify. */
  text?: boolean
}

/** A route's `config.body`. A limit may be set directly, or under `limits` as in the plugin's options. */
export interface RouteBodyOptions extends BodyLimits {
  limits?: BodyLimits
  /** Keeps the bytes of the body in `request.rawBody`. */
  raw?: boolean
  /** The charset of a body that declares none, such as `'windows-1252'`. Default: UTF-8. */
  charset?: string
  /**
   * A file that is over a limit does not end the request with 413, but is left for `createForm(schema, { request })` to
   * refuse at its field. Default: `true` for the actions of pages, and otherwise `false`.
   */
  reportInForm?: boolean
}

export interface RouteSettings {
  limits: Limits
  raw: boolean
  reportInForm: boolean | undefined
  defaultCharset: string
}

const TYPES: Record<keyof BodyOptions, string> = {
  limits: 'object',
  tempDir: 'string',
  urlencoded: 'boolean',
  multipart: 'boolean',
  json: 'boolean',
  xml: 'boolean',
  text: 'boolean',
}
const FASTIFY_OPTIONS = ['prefix', 'logLevel', 'logSerializers']

export function checkOptions(options: BodyOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (Object.hasOwn(TYPES, name)) {
      checkType(name, name === 'tempDir' && value instanceof URL ? value.href : value, TYPES[name as keyof BodyOptions])
    } else if (Object.hasOwn(DEFAULT_LIMITS, name)) {
      throw new OptionError(name, `belongs under "limits": { limits: { ${name}: ${inspect(value)} } }.`)
    } else if (!FASTIFY_OPTIONS.includes(name)) {
      throw new OptionError(name, `does not exist. The options are: ${Object.keys(TYPES).join(', ')}.`)
    }
  }
}

/** Checks a route's `config.body`, and merges its limits over the inherited ones. */
export function resolveRouteSettings(
  options: RouteBodyOptions | undefined,
  inherited: Limits,
  route: string,
): RouteSettings {
  const label = (name: string) => `${name} of ${route}`
  checkType(label('config.body'), options, 'object')
  const { raw = false, reportInForm, charset = UTF_8, limits = {}, ...direct } = options ?? {}
  checkType(label('config.body.raw'), raw, 'boolean')
  checkType(label('config.body.reportInForm'), reportInForm, 'boolean')
  checkType(label('config.body.limits'), limits, 'object')
  checkType(label('config.body.charset'), charset, 'string')
  const defaultCharset = findCharset(charset)
  if (!defaultCharset) {
    throw new OptionError(
      label('config.body.charset'),
      `must be a charset such as 'windows-1252', not ${inspect(charset)}.`,
    )
  }

  return {
    raw,
    reportInForm,
    defaultCharset,
    limits: {
      ...inherited,
      ...readLimits(limits, (name) => label(`config.body.limits.${name}`)),
      ...readLimits(direct, (name) => label(`config.body.${name}`)),
    },
  }
}

function checkType(name: string, value: unknown, type: string): void {
  if (value !== undefined && (value === null || typeof value !== type)) {
    throw new OptionError(name, `must be of type ${type}, not ${inspect(value)}.`)
  }
}
