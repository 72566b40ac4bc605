import type { Database } from './database.ts'

/** A type of ticket, such as "Standard". */
export interface Ticket {
  id: number
  name: string
  nameDe: string | null
  /** Such as `19.90`, for forms. Sums are made of `cents`. */
  price: string
  cents: number
  seats: number
  sold: number
  left: number
}

export interface Event {
  id: number
  slug: string
  title: string
  titleDe: string | null
  description: string
  descriptionDe: string | null
  starts: Date
  /** A time of day, such as `19:00`. */
  doors: string | null
  hasPoster: boolean
  hasStarted: boolean
  isOnSale: boolean
  tickets: Ticket[]
  /** With the sold seats of ticket types that have been removed. */
  seats: number
  seatsLeft: number
}

export type Texts = 'slug' | 'title' | 'titleDe' | 'description' | 'descriptionDe' | 'doors'
type Row = Pick<Event, 'id' | 'seats' | Texts> & { starts: number; hasPoster: number; tickets: string }

const TICKETS = `
  SELECT json_group_array(json_object(
    'id', id, 'name', name, 'nameDe', name_de, 'cents', cents, 'seats', seats,
    'sold', (SELECT coalesce(sum(quantity), 0) FROM booking_lines WHERE ticket_id = tickets.id)
  ) ORDER BY id) FROM tickets WHERE event_id = events.id AND NOT withdrawn`
const EVENTS = `
  SELECT id, slug, title, title_de AS titleDe, description, description_de AS descriptionDe, starts, doors,
    (SELECT sum(seats) FROM tickets WHERE event_id = events.id) AS seats,
    EXISTS (SELECT 1 FROM posters WHERE event_id = events.id) AS hasPoster,
    (${TICKETS}) AS tickets
  FROM events`

/** Reads events. `EventEditor` writes them. */
export class Events {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  find(id: number): Event | undefined {
    return this.#select('WHERE id = ?', id)[0]
  }

  /** Also by a short name that the event had earlier. */
  findBySlug(slug: string): Event | undefined {
    return this.#select('WHERE id = (SELECT event_id FROM slugs WHERE slug = ?)', slug)[0]
  }

  /** Those that are still to come are first. */
  listAll(): Event[] {
    return this.#select('ORDER BY starts <= ?, starts, id', Date.now())
  }

  listUpcoming({ limit = -1, offset = 0 } = {}): Event[] {
    return this.#select('WHERE starts > ? ORDER BY starts, id LIMIT ? OFFSET ?', Date.now(), limit, offset)
  }

  countUpcoming(): number {
    return this.#db.one<{ count: number }>('SELECT count(*) AS count FROM events WHERE starts > ?', Date.now()).count
  }

  isSlugFree(slug: string, exceptId?: number): boolean {
    return this.#db.all('SELECT 1 FROM slugs WHERE slug = ? AND event_id IS NOT ?', slug, exceptId ?? null).length === 0
  }

  findPoster(id: number): { type: string; bytes: ArrayBuffer } | undefined {
    const sql = 'SELECT type, bytes FROM posters WHERE event_id = ?'
    return this.#db.all<{ type: string; bytes: ArrayBuffer }>(sql, id)[0]
  }

  #select(clauses: string, ...values: (string | number)[]): Event[] {
    return this.#db.all<Row>(`${EVENTS} ${clauses}`, ...values).map((row) => {
      const tickets = parseTickets(row.tickets)
      const seatsLeft = tickets.reduce((sum, { left }) => sum + left, 0)
      const hasStarted = row.starts <= Date.now()
      return Object.assign(row as Omit<Row, 'starts' | 'hasPoster' | 'tickets'>, {
        starts: new Date(row.starts),
        hasPoster: row.hasPoster === 1,
        hasStarted,
        isOnSale: !hasStarted && seatsLeft > 0,
        tickets,
        seatsLeft,
      })
    })
  }
}

function parseTickets(json: string): Ticket[] {
  const rows: Omit<Ticket, 'price' | 'left'>[] = JSON.parse(json)
  return rows.map((row) => Object.assign(row, { price: (row.cents / 100).toFixed(2), left: row.seats - row.sold }))
}
