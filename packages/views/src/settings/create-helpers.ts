import { findLocalization, type ServiceLocator } from '@pagewright/core'
import type { Assets } from '../assets/assets.ts'
import { OptionError } from '../errors.ts'
import { createBuiltInHelpers } from '../helpers/built-in.ts'
import { Formatter } from '../helpers/formatter.ts'
import { getRenderLocale } from '../helpers/locale.ts'
import { HelperRegistry } from '../helpers/registry.ts'
import { getRequest } from '../helpers/request.ts'
import { refusePromise } from '../promises/pending.ts'
import type { Frame } from '../render/runtime.ts'
import type { ViewsOptions } from './options.ts'

const ASYNC_LOCALE = [
  'The option "locale" gave',
  'It cannot be async. Find the locale in a hook, and read it from the request.',
] as const

/** Configures the built-in helpers, and adds those of the app. */
export function createHelpers(
  options: ViewsOptions,
  assets: Assets,
  container: () => ServiceLocator | undefined,
  app: object | undefined,
): HelperRegistry {
  const { locale, timeZone = 'UTC', currency = 'USD' } = options
  const defaults = { locale: typeof locale === 'string' ? locale.replaceAll('_', '-') : 'en-US', timeZone, currency }
  // Intl is slow to load, so only the values that the app has set are validated.
  if (typeof locale === 'string') checkIntl('locale', () => new Intl.Locale(defaults.locale))
  if (options.timeZone) checkIntl('timeZone', () => new Intl.DateTimeFormat('en', { timeZone }))
  if (options.currency) checkIntl('currency', () => new Intl.NumberFormat('en', { currency }))

  const findLocale = ({ render }: Frame): string | undefined => {
    const request = getRequest(render)
    if (render.options.locale !== undefined || typeof locale === 'string') return render.options.locale
    const own = locale && request && render.once(findLocale, () => refusePromise(locale(request), ...ASYNC_LOCALE))
    return own ?? (findLocalization(request ?? app) && getRenderLocale(render, app))
  }
  const builtIn = createBuiltInHelpers({ app, assets, formatter: new Formatter(defaults), findLocale })
  const helpers = new HelperRegistry(builtIn, container)
  helpers.addAll(options.helpers ?? {})
  return helpers
}

function checkIntl(option: string, attempt: () => unknown): void {
  try {
    attempt()
  } catch (cause) {
    throw new OptionError(option, `is not one that Intl knows: ${(cause as Error).message}.`, { cause })
  }
}
