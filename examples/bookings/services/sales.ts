import { setImmediate } from 'node:timers/promises'
import type { Database } from './database.ts'

interface Figures {
  seats: number
  sold: number
  /** At the prices that were booked, which the organiser may have changed since. */
  cents: number
}

export interface SalesFigures extends Figures {
  bookings: number
  tickets: (Figures & { name: string; nameDe: string | null })[]
}

const BY_TICKET = `
  SELECT tickets.name, tickets.name_de AS nameDe, seats,
    coalesce(sum(quantity), 0) AS sold, coalesce(sum(quantity * booking_lines.cents), 0) AS cents
  FROM tickets LEFT JOIN booking_lines ON ticket_id = id WHERE event_id = ? GROUP BY id ORDER BY id`
const BOOKINGS = 'SELECT count(*) AS bookings FROM bookings WHERE event_id = ?'

export class Sales {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  /** SQLite answers at once and holds up the process meanwhile, so this first lets the page go out. */
  async getFigures(eventId: number): Promise<SalesFigures> {
    await setImmediate()
    const tickets = this.#db.all<SalesFigures['tickets'][number]>(BY_TICKET, eventId)
    const { bookings } = this.#db.one<{ bookings: number }>(BOOKINGS, eventId)
    const sum = (key: keyof Figures) => tickets.reduce((total, ticket) => total + ticket[key], 0)
    return { bookings, tickets, seats: sum('seats'), sold: sum('sold'), cents: sum('cents') }
  }
}
