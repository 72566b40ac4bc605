import type * as postcodes from 'postcode-validator'
import { defineRule, type OptionsOf } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { func, locale, localeOf } from '../../options/option.ts'
import type { Refuse } from '../../options/refuse.ts'
import type { Rule } from '../../validator/rule.ts'
import { isAsyncFunction } from '../../values/async.ts'
import { require } from '../../values/lazy.ts'
import { codeText } from '../../values/text.ts'
import { type AsyncBy, askService } from '../shared/service.ts'
import { pattern, regExpOf } from '../text/regex.ts'

type Service<Returned = unknown> = (code: string, options: { locale: string | undefined }) => Returned

function matcherOfFormat(format: RegExp | string): (code: string) => boolean {
  const { source, flags } = regExpOf(format)
  const whole = new RegExp(`^(?:${source})$`, flags)
  return (code) => whole.test(code)
}

function matcherOfRegion(name: string | undefined, refuse: Refuse): (code: string) => boolean {
  if (name === undefined) refuse('locale', 'is required, unless there is "format"')
  const { postcodeValidator, postcodeValidatorExistsForCountry } = require('postcode-validator') as typeof postcodes
  const region =
    (/^[A-Z]{2}$/.test(name) ? name : localeOf(name)?.region) ??
    refuse('locale', `needs a region, as in "de-AT". It is "${name}"`)
  if (!postcodeValidatorExistsForCountry(region))
    refuse('locale', `has the region ${region}, whose postal codes are not known. Give a "format"`)
  // The library trims, which would let a line break through.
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
  create({ locale, format, service }, refuse) {
    const matches = format === undefined ? matcherOfRegion(locale, refuse) : matcherOfFormat(format)
    return {
      isAsync: isAsyncFunction(service),
      test(value) {
        const code = codeText(value)
        if (code === undefined) return 'postcodeInvalid'
        if (code === '' || code.length > 100 || !matches(code)) return 'postcodeNoMatch'
        return service && askService(() => service(code, { locale }), 'postcodeService', 'postcodeServiceFailure')
      },
    }
  },
})

/**
 * A postal code, in either case, of the region in `locale` (`de-AT`, or just `AT`); or one that `format` matches from
 * end to end. `service` is asked last, and may be async.
 */
export const postCode = factory as <Returned = boolean>(
  options: (Omit<OptionsOf<typeof factory>, 'service'> & { service?: Service<Returned> }) | string,
) => Rule<AsyncBy<Returned>>
