import { createRenderer } from '@pagewright/views'
import type { Queries, Statement } from './database.ts'
import { readPage } from './paging.ts'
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

  async welcome(to: User): Promise<void> {
    await this.#db.together([await this.#write(to, 'Welcome to Helpdesk', 'welcome', {})])
  }

  /** Gives the statements that send these emails, for the caller to run together with its own. */
  writeAnswers(readers: User[], ticket: Ticket, from: User, text: string): Promise<Statement[]> {
    const subject = `An answer to ticket #${ticket.id}`
    return Promise.all(readers.map((to) => this.#write(to, subject, 'answered', { ticket, from, text })))
  }

  outbox(page: number) {
    const sql = 'SELECT recipient, subject, html, created_at AS "createdAt" FROM outbox ORDER BY id DESC'
    return readPage<Email>(this.#db, page, sql)
  }

  async #write(to: User, subject: string, template: string, data: object): Promise<Statement> {
    const html = await this.#renderer.render(template, { to, subject, ...data })
    const sql = 'INSERT INTO outbox (recipient, subject, html, created_at) VALUES (?, ?, ?, ?)'
    return [sql, to.email, subject, html, Date.now()]
  }
}
