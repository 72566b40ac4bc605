import { mediaTypeOf } from '@pagewright/validation'
import type { Changes } from './changes.ts'
import type { Database } from './database.ts'
import type { Event, Events } from './events.ts'

export interface EventDraft extends Pick<Event, 'slug' | 'title' | 'description' | 'starts' | 'doors'> {
  /** Without one, the stored poster stays. */
  poster?: File
  tickets: { id?: number; name: string; price: string; seats: number }[]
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
    const refused = this.#db.transaction(() => {
      const conflicts = this.#findConflicts(draft, id)
      if (Object.keys(conflicts).length > 0) return conflicts
      const eventId = this.#writeEvent(draft, id)
      this.#writeTickets(eventId, draft.tickets)
      if (poster) this.#db.run('REPLACE INTO posters VALUES (?, ?, ?)', eventId, poster.type, poster.bytes)
      return undefined
    })
    if (!refused && id !== undefined) this.#changes.announce(id)
    return refused
  }

  /** What a booking or another organiser may change at any moment, so that only the transaction can be sure of it. */
  #findConflicts(draft: EventDraft, id?: number): Conflicts {
    const stored = id === undefined ? [] : this.#events.find(id)?.tickets
    if (stored === undefined) return { '': 'edit.gone' }

    const conflicts: Conflicts = {}
    if (!this.#events.isSlugFree(draft.slug, id)) conflicts.slug = 'edit.slugTaken'
    for (const [index, row] of draft.tickets.entries()) {
      if (row.id === undefined) continue
      const ticket = stored.find(({ id }) => id === row.id)
      if (ticket === undefined) conflicts[`tickets[${index}][name]`] = 'edit.ticketGone'
      else if (row.seats < ticket.sold) conflicts[`tickets[${index}][seats]`] = 'edit.fewerThanSold'
    }
    const removed = stored.filter(({ id }) => !draft.tickets.some((row) => row.id === id))
    if (removed.some(({ sold }) => sold > 0)) conflicts[''] = 'edit.removedSold'
    return conflicts
  }

  #writeEvent({ slug, title, description, starts, doors }: EventDraft, id?: number): number {
    const sql = `
      INSERT INTO events VALUES (?1, ?2, ?3, ?4, ?5, ?6)
      ON CONFLICT (id) DO UPDATE SET slug = ?2, title = ?3, description = ?4, starts = ?5, doors = ?6
      RETURNING id`
    return this.#db.one<{ id: number }>(sql, id ?? null, slug, title, description, starts.getTime(), doors).id
  }

  #writeTickets(eventId: number, tickets: EventDraft['tickets']): void {
    const kept = JSON.stringify(tickets.flatMap(({ id }) => id ?? []))
    this.#db.run('DELETE FROM tickets WHERE event_id = ? AND id NOT IN (SELECT value FROM json_each(?))', eventId, kept)
    const sql = `
      INSERT INTO tickets VALUES (?1, ?2, ?3, ?4, ?5)
      ON CONFLICT (id) DO UPDATE SET name = ?3, cents = ?4, seats = ?5`
    for (const { id, name, price, seats } of tickets) {
      this.#db.run(sql, id ?? null, eventId, name, Math.round(Number(price) * 100), seats)
    }
  }
}
