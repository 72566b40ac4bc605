// The real page as template literals, with ready Intl objects and its German messages written in.
import { escapeText as esc } from '../views/by-hand.js'
import { timeZone } from './data.js'

const dates = new Intl.DateTimeFormat('de', { dateStyle: 'medium', timeZone })
const prices = new Intl.NumberFormat('de', { style: 'currency', currency: 'EUR' })
const counts = new Intl.NumberFormat('de')
const plurals = new Intl.PluralRules('de')

const describeSeats = (count) =>
  count === 0 ? 'Ausverkauft' : `Noch ${counts.format(count)} ${plurals.select(count) === 'one' ? 'Platz' : 'Plätze'}`

const card = ({
  id,
  title,
  venue,
  starts,
  price,
  seats,
  isNew,
}) => `<article class="${isNew ? 'card new' : 'card'}" data-id="${id}">
  <h2>${esc(title)}</h2>
  <p><time>${dates.format(starts)}</time> · Ort: ${esc(venue)}</p>
  <p>${prices.format(price)} · ${describeSeats(seats)}</p>
  <a href="/de/event/${id}">Karten buchen</a>
</article>
`

export function writePage(events, user) {
  let cards = ''
  for (const event of events) cards += card(event)
  return `<!doctype html>
<html lang="de" dir="ltr">
<head><meta charset="utf-8"><title>Programm</title></head>
<body>
  <nav><a href="/de/events">Programm</a>${user ? ` Angemeldet als ${esc(user.name)}` : ''}</nav>
  <main><h1>Programm</h1>
${cards}
</main>
</body>
</html>
`
}
