import type { Queries } from './database.ts'
import type { User } from './users.ts'

export const PRIORITIES = ['low', 'normal', 'high'] as const
export const STATUSES = ['open', 'closed'] as const
export type Priority = (typeof PRIORITIES)[number]
export type Status = (typeof STATUSES)[number]

export interface Ticket {
  id: number
  subject: string
  text: string
  priority: Priority
  status: Status
  createdAt: number
  author: string
  authorId: number
  imageName: string | null
}

export interface Comment {
  text: string
  author: string
  isAgent: number
  createdAt: number
}

export interface Search {
  q?: string | undefined
  status?: Status | undefined
  page: number
}

export const PER_PAGE = 10
const FROM = 'FROM tickets JOIN users ON users.id = author_id'
const COLUMNS = `tickets.id, subject, text, priority, status, created_at AS "createdAt", name AS author,
  author_id AS "authorId", image_name AS "imageName"`
/** An agent sees every ticket, and anyone else their own. */
const VISIBLE = '(? = 1 OR author_id = ?)'

const viewer = ({ isAgent, id }: User) => [Number(isAgent), id]
/** Without case and accents, which the two databases would each treat in their own way. */
const searchable = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/\p{Mn}/gu, '')
    .toLowerCase()

export class Tickets {
  readonly #db: Queries

  constructor(db: Queries) {
    this.#db = db
  }

  async search(user: User, { q = '', status, page }: Search) {
    const where = `WHERE ${VISIBLE} AND search LIKE ? ESCAPE '!' AND status LIKE ?`
    const values = [...viewer(user), `%${searchable(q).replace(/[!%_]/g, '!$&')}%`, status ?? '%']
    const [{ total } = { total: 0 }] = await this.#db.all<{ total: number }>(
      `SELECT count(*) AS total FROM tickets ${where}`,
      ...values,
    )

    const pages = Math.max(1, Math.ceil(total / PER_PAGE))
    const shown = Math.min(page, pages)
    const sql = `SELECT ${COLUMNS} ${FROM} ${where} ORDER BY tickets.id DESC LIMIT ${PER_PAGE} OFFSET ?`
    return { tickets: await this.#db.all<Ticket>(sql, ...values, (shown - 1) * PER_PAGE), total, page: shown, pages }
  }

  async find(user: User, id: number): Promise<Ticket | undefined> {
    return (
      await this.#db.all<Ticket>(`SELECT ${COLUMNS} ${FROM} WHERE ${VISIBLE} AND tickets.id = ?`, ...viewer(user), id)
    )[0]
  }

  async imageOf(id: number): Promise<Buffer | undefined> {
    const [row] = await this.#db.all<{ image: ArrayBuffer | null }>('SELECT image FROM tickets WHERE id = ?', id)
    return row?.image ? Buffer.from(row.image) : undefined
  }

  /** The image goes into the database, where every process finds it. */
  async open(
    author: User,
    draft: { subject: string; text: string; priority: Priority; image?: File },
    at = Date.now(),
  ) {
    const { subject, text, priority, image } = draft
    const bytes = image ? Buffer.from(await image.arrayBuffer()) : null
    const sql = `INSERT INTO tickets (author_id, subject, text, search, priority, status, created_at, image_name, image)
      VALUES (?, ?, ?, ?, ?, 'open', ?, ?, ?) RETURNING id`
    const values = [
      author.id,
      subject,
      text,
      searchable(`${subject}\n${text}`),
      priority,
      at,
      image?.name ?? null,
      bytes,
    ]
    return (await this.#db.all<{ id: number }>(sql, ...values))[0]?.id ?? 0
  }

  async setStatus(id: number, status: Status): Promise<void> {
    await this.#db.all('UPDATE tickets SET status = ? WHERE id = ?', status, id)
  }

  comments(id: number): Promise<Comment[]> {
    const sql = `SELECT text, name AS author, is_agent AS "isAgent", created_at AS "createdAt"
      FROM comments JOIN users ON users.id = author_id WHERE ticket_id = ? ORDER BY comments.id`
    return this.#db.all(sql, id)
  }

  async comment(id: number, author: User, text: string, at = Date.now()): Promise<void> {
    await this.#db.all(
      'INSERT INTO comments (ticket_id, author_id, text, created_at) VALUES (?, ?, ?, ?)',
      id,
      author.id,
      text,
      at,
    )
  }

  counts(): Promise<{ status: Status; priority: Priority; total: number }[]> {
    return this.#db.all('SELECT status, priority, count(*) AS total FROM tickets GROUP BY status, priority')
  }
}
