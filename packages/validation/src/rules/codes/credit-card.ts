import { toArray } from '@pagewright/core'
import { toAsciiDigits } from '@pagewright/forms/internal'
import { defineRule, type FactoryOptions } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { func, Option, oneOrMore } from '../../options/option.ts'
import type { Rule } from '../../validator/rule.ts'
import { isAsyncFunction } from '../../values/async.ts'
import { type AsyncBy, callService } from '../shared/service.ts'
import { luhn } from './check-digits.ts'

const ISSUERS = {
  americanExpress: { prefix: /^3[47]/, lengths: [15] },
  dinersClub: { prefix: /^3(?:0[0-5]|095|[689])/, lengths: [14, 16] },
  dinersClubUs: { prefix: /^5[45]/, lengths: [16] },
  discover: { prefix: /^6(?:011|4[4-9]|5|22(?:12[6-9]|1[3-9]|[2-8]|9[01]|92[0-5]))/, lengths: [16, 17, 18, 19] },
  jcb: { prefix: /^(?:1800|2131|35(?:2[89]|[3-8]))/, lengths: [15, 16, 17, 18, 19] },
  laser: { prefix: /^6(?:304|70[69]|771)/, lengths: [16, 17, 18, 19] },
  maestro: { prefix: /^(?:50(?:18|20|38)|5893|6304|6759|676[1-6])/, lengths: [12, 13, 14, 15, 16, 17, 18, 19] },
  mastercard: { prefix: /^(?:5[1-5]|222[1-9]|22[3-9]|2[3-6]|27[01]|2720)/, lengths: [16] },
  mir: { prefix: /^220[0-4]/, lengths: [13, 16, 17, 18, 19] },
  solo: { prefix: /^6(?:334|767)/, lengths: [16, 18, 19] },
  unionpay: { prefix: /^62/, lengths: [16, 17, 18, 19] },
  visa: { prefix: /^4/, lengths: [13, 16, 19] },
}

type Issuer = keyof typeof ISSUERS
type Service<Returned = unknown> = (number: string, types: Issuer[]) => Returned
const NAMES = Object.keys(ISSUERS) as Issuer[]

/** Also reads Laminas's spellings, such as `American_Express`. */
function findIssuers(name: unknown): Issuer[] {
  const key = typeof name === 'string' ? name.replaceAll('_', '').toLowerCase() : undefined
  return NAMES.filter((issuer) => key === 'all' || key === issuer.toLowerCase())
}

const ANY_ISSUER = { prefix: /^/, lengths: [12, 13, 14, 15, 16, 17, 18, 19] }

const issuerOption = oneOrMore(
  new Option<Issuer | 'all'>(`one of all, ${NAMES.join(', ')}`, (value) => findIssuers(value).length > 0),
)

/** If `type` has no default and is not given, a number of any issuer passes. */
function defineCardRule(type: typeof issuerOption | ReturnType<typeof issuerOption.or>) {
  return defineRule({
    name: 'CreditCard',
    options: { type, service: func<Service>('a function of the number and the accepted types') },
    main: 'type',
    messages: {
      creditcardInvalid: en.digits,
      creditcardContent: en.digits,
      creditcardPrefix: en.cardIssuer,
      creditcardLength: en.cardLength,
      creditcardChecksum: en.typo,
      creditcardService: en.cardRefused,
      creditcardServiceFailure: en.unchecked,
    },
    create({ type, service }) {
      const types = toArray(type ?? 'all').flatMap(findIssuers)
      const issuers = type === undefined ? [ANY_ISSUER] : types.map((name) => ISSUERS[name])
      return {
        isAsync: isAsyncFunction(service),
        normalize: toAsciiDigits,
        test(given) {
          if (typeof given !== 'string') return 'creditcardInvalid'
          const value = toAsciiDigits(given)
          if (!/^\d+$/.test(value)) return 'creditcardContent'
          const candidates = issuers.filter(({ prefix }) => prefix.test(value))
          if (candidates.length === 0) return 'creditcardPrefix'
          if (!candidates.some(({ lengths }) => lengths.includes(value.length))) return 'creditcardLength'
          if (!luhn(value)) return 'creditcardChecksum'
          return (
            service && callService(() => service(value, [...types]), 'creditcardService', 'creditcardServiceFailure')
          )
        },
      }
    },
  })
}

const factory = defineCardRule(issuerOption.or('all'))

export const ccnum = defineCardRule(issuerOption)

/**
 * A card number, in digits only, of an issuer in `type`. `service` is called last, and may be async. Under the name
 * `Ccnum` and with no `type`, any 12 to 19 digits that pass the Luhn check are valid.
 */
export const creditCard = factory as <Returned = boolean>(
  options?:
    | (Omit<FactoryOptions<typeof factory>, 'service'> & { service?: Service<Returned> })
    | Issuer
    | readonly Issuer[],
) => Rule<AsyncBy<Returned>>
