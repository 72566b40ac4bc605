import type { Queries, Statement } from './database.ts'
import { readPage } from './paging.ts'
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

export function addToSearch(id: number, text: string): Statement {
  return ['UPDATE tickets SET search = search || ? WHERE id = ?', searchable(`\n${text}`), id]
}

export class Tickets {
  readonly #db: Queries

  constructor(db: Queries) {
    this.#db = db
  }

  /** Finds the tickets that have every word of `q`, in their text or their comments. `#12` is a ticket's number. */
  async search(user: User, { q = '', status, page }: Search) {
    const words = searchable(q).match(/\S+/g) ?? []
    const conditions = [VISIBLE, 'status LIKE ?', ...words.map(() => "(search LIKE ? ESCAPE '!' OR tickets.id = ?)")]
    const values = words.flatMap((word) => [
      `%${word.replace(/[!%_]/g, '!$&')}%`,
      Number(/^#?(\d{1,15})$/.exec(word)?.[1] ?? 0),
    ])
    const sql = `SELECT ${COLUMNS} ${FROM} WHERE ${conditions.join(' AND ')} ORDER BY tickets.id DESC`
    const { rows, ...paging } = await readPage<Ticket>(this.#db, page, sql, ...viewer(user), status ?? '%', ...values)
    return { tickets: rows, ...paging }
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

  /** The emails are stored with the comment, so that after a failure it is safe to send it again. */
  comment(id: number, author: User, text: string, emails: Statement[], at = Date.now()): Promise<void> {
    const statements: Statement[] = [
      ['INSERT INTO comments (ticket_id, author_id, text, created_at) VALUES (?, ?, ?, ?)', id, author.id, text, at],
      addToSearch(id, text),
      ...emails,
    ]
    // Agents look only at open tickets.
    if (!author.isAgent) statements.push(["UPDATE tickets SET status = 'open' WHERE id = ?", id])
    return this.#db.together(statements)
  }

  counts(): Promise<{ status: Status; priority: Priority; total: number }[]> {
    return this.#db.all('SELECT status, priority, count(*) AS total FROM tickets GROUP BY status, priority')
  }
}
