import { require } from '@pagewright/core'
import { toAsciiDigits } from '@pagewright/forms/internal'
import type * as postcodes from 'postcode-validator'
import { defineRule, type FactoryOptions } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import type { RejectOption } from '../../options/checks.ts'
import { func, locale, parseLocale } from '../../options/option.ts'
import type { Rule } from '../../validator/rule.ts'
import { isAsyncFunction } from '../../values/async.ts'
import { toCodeText } from '../../values/text.ts'
import { type AsyncBy, callService } from '../shared/service.ts'
import { pattern, toRegExp } from '../text/regex.ts'

type Service<Returned = unknown> = (code: string, options: { locale: string | undefined }) => Returned

const BEYOND_ASCII = /\P{ASCII}|\\[pu]/u

function createFormatMatcher(format: RegExp | string): (code: string) => boolean {
  const { source, flags } = toRegExp(format)
  const whole = new RegExp(`^(?:${source})$`, flags)
  return (code) => whole.test(code)
}

function createRegionMatcher(name: string | undefined, rejectOption: RejectOption): (code: string) => boolean {
  if (name === undefined) rejectOption('locale', 'is required, unless there is "format"')
  const { postcodeValidator, postcodeValidatorExistsForCountry } = require('postcode-validator') as typeof postcodes
  const region =
    (/^[A-Z]{2}$/.test(name) ? name : parseLocale(name)?.region) ??
    rejectOption('locale', `needs a region, as in "de-AT". It is "${name}"`)
  if (!postcodeValidatorExistsForCountry(region))
    rejectOption('locale', `has the region ${region}, whose postal codes are not known. Give a "format"`)
  // The library trims its input, so it would accept a code that ends in a line break.
  return (code) => code === code.trim() && postcodeValidator(code.toUpperCase(), region)
}

const factory = defineRule({
  name: 'PostCode',
  options: { locale, format: pattern, service: func<Service>('a function of the code') },
  main: 'locale',
  messages: {
    postcodeInvalid: en.postCode,
    postcodeNoMatch: en.postCode,
    postcodeService: en.postCode,
    postcodeServiceFailure: en.unchecked,
  },
  create({ locale, format, service }, rejectOption) {
    const matches = format === undefined ? createRegionMatcher(locale, rejectOption) : createFormatMatcher(format)
    // A format that goes beyond ASCII may ask for the digits of its own script.
    const normalize = format !== undefined && BEYOND_ASCII.test(toRegExp(format).source) ? undefined : toAsciiDigits
    return {
      normalize,
      isAsync: isAsyncFunction(service),
      test(value) {
        const given = toCodeText(value)
        if (given === undefined) return 'postcodeInvalid'
        const code = normalize?.(given) ?? given
        if (code === '' || code.length > 100 || !matches(code)) return 'postcodeNoMatch'
        return service && callService(() => service(code, { locale }), 'postcodeService', 'postcodeServiceFailure')
      },
    }
  },
})

/**
 * A postal code, in upper or lower case, of the region in `locale` (`de-AT`, or just `AT`). With `format`, the whole
 * code must match that pattern. `service` is called last, and may be async.
 */
export const postCode = factory as <Returned = boolean>(
  options: (Omit<FactoryOptions<typeof factory>, 'service'> & { service?: Service<Returned> }) | string,
) => Rule<AsyncBy<Returned>>
