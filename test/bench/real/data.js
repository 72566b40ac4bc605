// Each request gets other events, with prices, days and counts that do not come round again within a run.
const TITLES = [
  'Spring concert',
  'Tom & Jerry live',
  'Open choir',
  'Die Zauberflöte',
  "A Midsummer Night's Dream",
  'Jazz <late>',
  'Poetry slam',
]
const VENUES = ['Stadthalle', 'Alte Oper', 'Theater am Fluss', 'Kulturhaus Süd', 'St. Anna']
const START = Date.UTC(2027, 0, 1)
let last = 0

export const timeZone = 'Europe/Berlin'
export const user = { id: 7, name: 'Ada' }

export function listEvents() {
  const events = []
  for (let index = 0; index < 20; index++) {
    const id = ++last
    events.push({
      id,
      title: TITLES[id % TITLES.length],
      venue: VENUES[id % VENUES.length],
      starts: new Date(START + ((id * 7919) % 1_000_003) * 90_000),
      price: ((id * 104_729) % 250_007) / 100,
      seats: (id * 31) % 1499,
      isNew: id % 3 === 0,
    })
  }
  return events
}
