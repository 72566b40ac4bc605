import { normalizeEmail } from '@pagewright/validation'
import type { Queries } from './database.ts'
import { checkPassword, hashPassword } from './passwords.ts'

export interface User {
  id: number
  name: string
  email: string
  isAgent: boolean
}

type Profile = Pick<User, 'name' | 'email'>
type Row = Omit<User, 'isAgent'> & { is_agent: number; password: string }

const userOf = ({ id, name, email, is_agent }: Row): User => ({ id, name, email, isAgent: is_agent === 1 })

export class Users {
  readonly #db: Queries

  constructor(db: Queries) {
    this.#db = db
  }

  async find(id: number): Promise<User | undefined> {
    return (await this.#db.all<Row>('SELECT * FROM users WHERE id = ?', id)).map(userOf)[0]
  }

  async all(): Promise<User[]> {
    return (await this.#db.all<Row>('SELECT * FROM users ORDER BY is_agent DESC, name')).map(userOf)
  }

  /** Who hears of a comment: the ticket's author and the agents who have answered, apart from its writer. */
  async readersOf(ticket: { id: number; authorId: number }, writer: User): Promise<User[]> {
    const sql = `SELECT * FROM users WHERE id <> ?
      AND (id = ? OR (is_agent = 1 AND id IN (SELECT author_id FROM comments WHERE ticket_id = ?)))`
    return (await this.#db.all<Row>(sql, writer.id, ticket.authorId, ticket.id)).map(userOf)
  }

  async has(email: string): Promise<boolean> {
    return (await this.#byEmail(email)) !== undefined
  }

  /** Gives nothing if the address is taken. */
  async create({ name, email, password }: Profile & { password: string }): Promise<User | undefined> {
    const sql =
      'INSERT INTO users (name, email, password, is_agent) VALUES (?, ?, ?, 0) ON CONFLICT DO NOTHING RETURNING *'
    return (await this.#db.all<Row>(sql, name, normalizeEmail(email), await hashPassword(password))).map(userOf)[0]
  }

  async authenticate(email: string, password: string): Promise<User | undefined> {
    const row = await this.#byEmail(email)
    return (await checkPassword(password, row?.password)) && row ? userOf(row) : undefined
  }

  /** Changes only what it is given. Gives `false` if the address is someone else's. */
  async update(id: number, { name, email }: Partial<Profile>): Promise<boolean> {
    const address = email === undefined ? null : normalizeEmail(email)
    const sql = `UPDATE users SET name = coalesce(?, name), email = coalesce(?, email)
      WHERE id = ? AND NOT EXISTS (SELECT 1 FROM users WHERE email = ? AND id <> ?) RETURNING id`
    return (await this.#db.all(sql, name ?? null, address, id, address, id)).length > 0
  }

  async setPassword(id: number, password: string): Promise<void> {
    await this.#db.all('UPDATE users SET password = ? WHERE id = ?', await hashPassword(password), id)
  }

  async setAgent(id: number, isAgent: boolean): Promise<void> {
    await this.#db.all('UPDATE users SET is_agent = ? WHERE id = ?', Number(isAgent), id)
  }

  async #byEmail(email: string): Promise<Row | undefined> {
    return (await this.#db.all<Row>('SELECT * FROM users WHERE email = ?', normalizeEmail(email)))[0]
  }
}
