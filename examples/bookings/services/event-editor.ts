import { mediaTypeOf } from '@pagewright/validation'
import type { Changes } from './changes.ts'
import type { Database } from './database.ts'
import type { Event, Events, Texts } from './events.ts'

export interface EventDraft extends Pick<Event, Texts | 'starts'> {
  /** Without one, the stored poster stays. */
  poster?: File
  removePoster?: boolean
  tickets: { id?: number; name: string; nameDe: string | null; price: string; seats: number }[]
}

/** Keys of the catalogues by field name, as `fail()` takes them. */
type Conflicts = Record<string, string>

export class EventEditor {
  readonly #db: Database
  readonly #events: Events
  readonly #changes: Changes

  constructor(db: Database, events: Events, changes: Changes) {
    this.#db = db
    this.#events = events
    this.#changes = changes
  }

  /** Without an id, the event is new. If there are conflicts, it returns them and saves nothing. */
  async save(draft: EventDraft, id?: number): Promise<Conflicts | undefined> {
    const poster = draft.poster && {
      type: await mediaTypeOf(draft.poster),
      bytes: Buffer.from(await draft.poster.arrayBuffer()),
    }
    let eventId = id
    const refused = this.#db.transaction(() => {
      const conflicts = this.#findConflicts(draft, id)
      if (Object.keys(conflicts).length > 0) return conflicts
      eventId = this.#writeEvent(draft, id)
      this.#writeTickets(eventId, draft.tickets)
      if (draft.removePoster) this.#db.run('DELETE FROM posters WHERE event_id = ?', eventId)
      if (poster) this.#db.run('REPLACE INTO posters VALUES (?, ?, ?)', eventId, poster.type, poster.bytes)
      return undefined
    })
    if (!refused && eventId !== undefined) this.#changes.announce(eventId)
    return refused
  }

  /** What a booking or the save of another event may change at any moment, so that only the transaction can be sure of it. */
  #findConflicts(draft: EventDraft, id?: number): Conflicts {
    const stored = id === undefined ? undefined : this.#events.find(id)
    const conflicts: Conflicts = this.#events.isSlugFree(draft.slug, id) ? {} : { slug: 'edit.slugTaken' }
    for (const [index, row] of draft.tickets.entries()) {
      const sold = stored?.tickets.find(({ id }) => id === row.id)?.sold ?? 0
      if (row.seats < sold) conflicts[`tickets[${index}][seats]`] = 'edit.fewerThanSold'
    }
    return conflicts
  }

  #writeEvent({ slug, title, titleDe, description, descriptionDe, starts, doors }: EventDraft, id?: number): number {
    const sql = `
      INSERT INTO events VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8) ON CONFLICT (id) DO UPDATE
      SET slug = ?2, title = ?3, description = ?4, starts = ?5, doors = ?6, title_de = ?7, description_de = ?8
      RETURNING id`
    const values = [id ?? null, slug, title, description, starts.getTime(), doors, titleDe, descriptionDe]
    const eventId = this.#db.one<{ id: number }>(sql, ...values).id
    this.#db.run('REPLACE INTO slugs VALUES (?, ?)', slug, eventId)
    return eventId
  }

  #writeTickets(eventId: number, tickets: EventDraft['tickets']): void {
    const kept = JSON.stringify(tickets.flatMap(({ id }) => id ?? []))
    const removed = 'event_id = ? AND id NOT IN (SELECT value FROM json_each(?))'
    const sold = '(SELECT sum(quantity) FROM booking_lines WHERE ticket_id = id)'
    // What is sold stays valid, so a type with bookings is only taken off sale.
    this.#db.run(`DELETE FROM tickets WHERE ${removed} AND ${sold} IS NULL`, eventId, kept)
    this.#db.run(`UPDATE tickets SET withdrawn = 1, seats = ${sold} WHERE ${removed}`, eventId, kept)
    // An id comes from the browser. One that is not among this event's makes a new row.
    const sql = `
      INSERT INTO tickets
      VALUES ((SELECT id FROM tickets WHERE id = ?1 AND event_id = ?2 AND NOT withdrawn), ?2, ?3, ?4, ?5, ?6, 0)
      ON CONFLICT (id) DO UPDATE SET name = ?3, cents = ?4, seats = ?5, name_de = ?6`
    for (const { id, name, nameDe, price, seats } of tickets) {
      this.#db.run(sql, id ?? null, eventId, name, Math.round(Number(price) * 100), seats, nameDe)
    }
  }
}
