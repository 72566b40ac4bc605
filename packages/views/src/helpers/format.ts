import type { Formatter } from './formatter.ts'
import type { HelperSet, WithoutFirst } from './helper-set.ts'

export interface FormatHelpers extends WithoutFirst<Pick<Formatter, keyof Formatter>> {}

export const formatHelpers: HelperSet<FormatHelpers> = {
  number: {
    isPerRender: true,
    resolve: (frame, { formatter, findLocale }) => formatter.number.bind(formatter, findLocale(frame)),
  },
  currency: {
    isPerRender: true,
    resolve: (frame, { formatter, findLocale }) => formatter.currency.bind(formatter, findLocale(frame)),
  },
  date: {
    isPerRender: true,
    resolve: (frame, { formatter, findLocale }) => formatter.date.bind(formatter, findLocale(frame)),
  },
}
