import { parseDate } from '@pagewright/forms/internal'
import { defineRule } from '../../define/define-rule.ts'
import { en } from '../../messages/en.ts'
import { compare, isNumeric } from '../numbers/decimal.ts'
import { parseUri } from './uri.ts'

const FREQUENCIES = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never']
/** In the W3C's profile of ISO 8601, a time always has its zone. */
const W3C_DATE = /^.{10}(?:T[\d:.]+(?:Z|[+-]\d\d:\d\d))?$/

/** A sitemap's `changefreq`: always, hourly, daily, weekly, monthly, yearly or never. */
export const sitemapChangefreq = defineRule({
  name: 'Sitemap\\Changefreq',
  messages: { sitemapChangefreqInvalid: en.choice, sitemapChangefreqNotValid: en.choice },
  create: () => ({
    constraints: [{ is: 'choices', value: FREQUENCIES }],
    test(value) {
      if (typeof value !== 'string') return 'sitemapChangefreqInvalid'
      return FREQUENCIES.includes(value) ? undefined : 'sitemapChangefreqNotValid'
    },
  }),
})

/** A sitemap's `lastmod`: a date, or a date and a time with its zone. */
export const sitemapLastmod = defineRule({
  name: 'Sitemap\\Lastmod',
  messages: { sitemapLastmodInvalid: en.date, sitemapLastmodNotValid: en.date },
  create: () => ({
    test(value) {
      if (typeof value !== 'string') return 'sitemapLastmodInvalid'
      return parseDate(value) !== undefined && W3C_DATE.test(value) ? undefined : 'sitemapLastmodNotValid'
    },
  }),
})

/** A sitemap's `loc`: a full URL of under 2,048 characters, percent-encoded and not yet escaped for XML. */
export const sitemapLoc = defineRule({
  name: 'Sitemap\\Loc',
  messages: { sitemapLocInvalid: en.uriAbsolute, sitemapLocNotValid: en.uriAbsolute },
  create: () => ({
    constraints: [{ is: 'url' }],
    test(value) {
      if (typeof value !== 'string') return 'sitemapLocInvalid'
      const parsed = value.length < 2048 && !/&(?:amp|quot|apos|lt|gt);/.test(value) ? parseUri(value) : undefined
      return parsed?.scheme && parsed.host ? undefined : 'sitemapLocNotValid'
    },
  }),
})

/** A sitemap's `priority`: a number from 0 to 1. */
export const sitemapPriority = defineRule({
  name: 'Sitemap\\Priority',
  messages: { sitemapPriorityInvalid: en.priority, sitemapPriorityNotValid: en.priority },
  create: () => ({
    constraints: [
      { is: 'minimum', value: 0 },
      { is: 'maximum', value: 1 },
    ],
    test(value) {
      if (!isNumeric(value)) return 'sitemapPriorityInvalid'
      return compare(value, 0) >= 0 && compare(value, 1) <= 0 ? undefined : 'sitemapPriorityNotValid'
    },
  }),
})
