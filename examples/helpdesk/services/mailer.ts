import { createRenderer } from '@pagewright/views'
import type { Queries } from './database.ts'
import type { Ticket } from './tickets.ts'
import type { User } from './users.ts'

export interface Email {
  recipient: string
  subject: string
  html: string
  createdAt: number
}

/** Renders emails with no request and no Fastify. They go into a table, where a sender would pick them up. */
export class Mailer {
  readonly #db: Queries
  readonly #renderer = createRenderer({ dir: new URL('../emails', import.meta.url), layout: 'frame' })

  constructor(db: Queries) {
    this.#db = db
  }

  welcome(to: User): Promise<void> {
    return this.#send(to, 'Welcome to Helpdesk', 'welcome', {})
  }

  answered(to: User, ticket: Ticket, from: User, text: string): Promise<void> {
    return this.#send(to, `An answer to ticket #${ticket.id}`, 'answered', { ticket, from, text })
  }

  latest(): Promise<Email[]> {
    return this.#db.all(
      'SELECT recipient, subject, html, created_at AS "createdAt" FROM outbox ORDER BY id DESC LIMIT 20',
    )
  }

  async #send(to: User, subject: string, template: string, data: object): Promise<void> {
    const html = await this.#renderer.render(template, { to, subject, ...data })
    await this.#db.all(
      'INSERT INTO outbox (recipient, subject, html, created_at) VALUES (?, ?, ?, ?)',
      to.email,
      subject,
      html,
      Date.now(),
    )
  }
}
