import { randomUUID } from 'node:crypto'
import { TIME_ZONE } from '../site.ts'
import { Bookings } from './bookings.ts'
import { Changes } from './changes.ts'
import type { Database } from './database.ts'
import { EventEditor } from './event-editor.ts'
import { type Event, Events } from './events.ts'
import { Organisers } from './organisers.ts'

/** The account of the demonstration. The login page shows it. */
export const DEMO = { email: 'organiser@example.com', password: 'correct horse battery' }

const EVENTS: [title: string, description: string, shareSold: number][] = [
  ['Midnight Jazz', 'A piano trio plays standards and new pieces by candlelight, in two sets with a break.', 0.5],
  ['Silent Film Night', 'Three short comedies from the 1920s, with live music from the hall’s own organ.', 0.92],
  ['Poetry Slam', 'Eight poets get five minutes each. The audience picks the winner.', 1],
  ['Strings at Dusk', 'A string quartet plays in the middle of the hall, with the seats in a circle around it.', 0.3],
  ['Stories of the Stars', 'An illustrated tour of the night sky. If it is clear, we end on the roof.', 0.2],
  ['Swing Dance Social', 'A lesson for beginners, and then a big band until late. No partner is needed.', 0.4],
  ['Improv Theatre', 'You call out a place and a problem, and the cast makes a play of them.', 0.1],
  ['Synthesizer Lab', 'Modular synthesizers in concert. Afterwards you may turn the knobs yourself.', 0],
  ['Open Choir', 'Learn three songs in four parts in one evening. You need not read music.', 0],
]

/** For the events above, in their order. Model-translated. */
const GERMAN: [title: string, description: string][] = [
  ['Jazz um Mitternacht', 'Ein Klaviertrio spielt bei Kerzenlicht Standards und neue Stücke, in zwei Sets mit Pause.'],
  ['Stummfilmabend', 'Drei kurze Komödien aus den 1920ern, live begleitet auf der Orgel des Saals.'],
  ['Poetry-Slam', 'Acht Dichtende haben je fünf Minuten. Das Publikum entscheidet, wer gewinnt.'],
  ['Streicher in der Dämmerung', 'Ein Streichquartett spielt mitten im Saal, die Stühle stehen im Kreis darum.'],
  ['Geschichten der Sterne', 'Eine Reise in Bildern über den Nachthimmel. Bei klarer Sicht endet sie auf dem Dach.'],
  ['Swing-Tanzabend', 'Erst ein Kurs für Neulinge, dann eine Big Band bis spät. Sie können auch allein kommen.'],
  ['Improtheater', 'Sie rufen einen Ort und ein Problem, und das Ensemble macht ein Stück daraus.'],
  ['Synthesizer-Labor', 'Modulare Synthesizer im Konzert. Danach dürfen Sie selbst an den Reglern drehen.'],
  ['Offener Chor', 'Drei vierstimmige Lieder an einem Abend. Noten lesen müssen Sie nicht.'],
]

const TICKETS = [
  { name: 'Standard', nameDe: null, price: '24.00', seats: 60 },
  { name: 'Reduced', nameDe: 'Ermäßigt', price: '14.50', seats: 20 },
  { name: 'Balcony', nameDe: 'Balkon', price: '32.00', seats: 12 },
]

export async function seed(db: Database): Promise<void> {
  await new Organisers(db).create(DEMO.email, DEMO.password)
  const events = new Events(db)
  // No page is open yet, so nobody listens.
  const changes = new Changes(undefined)
  const [editor, bookings] = [new EventEditor(db, events, changes), new Bookings(db, events, changes)]

  for (const [index, [title, description, shareSold]] of EVENTS.entries()) {
    const slug = title.toLowerCase().replaceAll(' ', '-')
    const doors = index % 3 === 2 ? null : '19:00'
    const tickets = TICKETS.slice(0, index % 2 === 0 ? 3 : 2)
    const [titleDe = null, descriptionDe = null] = GERMAN[index] ?? []
    const starts = findEvening(5 + index * 6)
    await editor.save({ slug, title, titleDe, description, descriptionDe, starts, doors, tickets })
    const event = events.findBySlug(slug)
    if (event) sell(bookings, event, shareSold)
  }
}

/** 20:00 in the hall, some days from now. */
function findEvening(days: number): Date {
  const date = new Date(Date.now() + days * 86_400_000)
  date.setUTCHours(12, 0, 0, 0)
  const hour = Number(date.toLocaleString('en', { hour: 'numeric', hourCycle: 'h23', timeZone: TIME_ZONE }))
  return new Date(date.getTime() + (20 - hour) * 3_600_000)
}

function sell(bookings: Bookings, event: Event, share: number): void {
  let count = 0
  for (const { id, name, nameDe, cents, seats } of event.tickets) {
    for (let wanted = Math.round(seats * share); wanted > 0; wanted -= 6) {
      count++
      const customer = { name: `Demo Guest ${count}`, email: `guest${count}@example.com` }
      const lines = [{ ticketId: id, name, nameDe, cents, quantity: Math.min(wanted, 6) }]
      bookings.book({ token: randomUUID(), eventId: event.id, lines, customer })
    }
  }
}
