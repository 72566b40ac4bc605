import type { Changes } from './changes.ts'
import type { Database } from './database.ts'
import type { Events } from './events.ts'

/** With the names and the price that the visitor saw. */
export interface Line {
  ticketId: number
  name: string
  nameDe?: string | null
  quantity: number
  /** The price of one. */
  cents: number
}

export interface Customer {
  name: string
  email: string
}

export interface Order {
  /** Random. It is booked at most once, and is then the secret in the booking's URL. */
  token: string
  eventId: number
  /** The start that the visitor chose the tickets for, in milliseconds. */
  starts?: number
  lines: Line[]
  customer: Customer
}

export interface Booking extends Order {
  reference: string
  created: Date
}

type Row = Customer & { id: number; token: string; event_id: number; created: number }

const LINES = `
  SELECT ticket_id AS ticketId, name, name_de AS nameDe, quantity, cents
  FROM booking_lines WHERE booking_id = ? ORDER BY ticket_id`

export class Bookings {
  readonly #db: Database
  readonly #events: Events
  readonly #changes: Changes

  constructor(db: Database, events: Events, changes: Changes) {
    this.#db = db
    this.#events = events
    this.#changes = changes
  }

  /** Books all of the order or none of it. Booking it again changes nothing. */
  book({ token, eventId, starts, lines, customer }: Order): 'booked' | 'unavailable' | 'moved' | 'repriced' {
    const outcome = this.#db.transaction(() => {
      if (this.find(token)) return 'booked'
      const event = this.#events.find(eventId)
      if (event === undefined || event.hasStarted) return 'unavailable'
      if (starts !== undefined && starts !== event.starts.getTime()) return 'moved'
      for (const line of lines) {
        const ticket = event.tickets.find(({ id }) => id === line.ticketId)
        if (ticket === undefined || ticket.left < line.quantity) return 'unavailable'
        if (ticket.cents !== line.cents) return 'repriced'
      }

      const sql = 'INSERT INTO bookings VALUES (NULL, ?, ?, ?, ?, ?) RETURNING id'
      const { id } = this.#db.one<{ id: number }>(sql, token, eventId, customer.name, customer.email, Date.now())
      for (const { ticketId, quantity, cents, name, nameDe = null } of lines) {
        this.#db.run('INSERT INTO booking_lines VALUES (?, ?, ?, ?, ?, ?)', id, ticketId, quantity, cents, name, nameDe)
      }
      return 'booked'
    })
    if (outcome === 'booked') this.#changes.announce(eventId)
    return outcome
  }

  find(token: string): Booking | undefined {
    return this.#select('token = ?', token)[0]
  }

  listForEvent(eventId: number): Booking[] {
    return this.#select('event_id = ?', eventId)
  }

  #select(condition: string, value: string | number): Booking[] {
    return this.#db.all<Row>(`SELECT * FROM bookings WHERE ${condition} ORDER BY id`, value).map((row) => ({
      reference: `LH-${String(row.id).padStart(5, '0')}`,
      token: row.token,
      eventId: row.event_id,
      lines: this.#db.all<Line>(LINES, row.id),
      customer: { name: row.name, email: row.email },
      created: new Date(row.created),
    }))
  }
}
