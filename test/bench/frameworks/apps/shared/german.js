// The real page's German messages as functions, which is what a compiler of messages makes of them, and ready Intl objects.
import { timeZone } from '../../../real/data.js'
import messages from '../../../real/locales/de.json' with { type: 'json' }

const counts = new Intl.NumberFormat('de')
const plurals = new Intl.PluralRules('de')

export const dates = new Intl.DateTimeFormat('de', { dateStyle: 'medium', timeZone })
export const prices = new Intl.NumberFormat('de', { style: 'currency', currency: 'EUR' })

export const m = {
  title: () => messages.title,
  book: () => messages.book,
  greeting: (name) => `Angemeldet als ${name}`,
  venue: (venue) => `Ort: ${venue}`,
  seats: (count) =>
    count === 0
      ? 'Ausverkauft'
      : `Noch ${counts.format(count)} ${plurals.select(count) === 'one' ? 'Platz' : 'Plätze'}`,
}
