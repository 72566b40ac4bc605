import { normalizeEmail } from '@pagewright/validation'
import type { Queries } from './database.ts'
import { checkPassword, hashPassword } from './passwords.ts'

export interface User {
  id: number
  name: string
  email: string
  isAgent: boolean
}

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

  async has(email: string): Promise<boolean> {
    return (await this.#byEmail(email)) !== undefined
  }

  /** Gives nothing if the address is taken. */
  async create({
    name,
    email,
    password,
  }: {
    name: string
    email: string
    password: string
  }): Promise<User | undefined> {
    const sql =
      'INSERT INTO users (name, email, password, is_agent) VALUES (?, ?, ?, 0) ON CONFLICT DO NOTHING RETURNING *'
    return (await this.#db.all<Row>(sql, name, normalizeEmail(email), await hashPassword(password))).map(userOf)[0]
  }

  async authenticate(email: string, password: string): Promise<User | undefined> {
    const row = await this.#byEmail(email)
    return (await checkPassword(password, row?.password)) && row ? userOf(row) : undefined
  }

  async setAgent(id: number, isAgent: boolean): Promise<void> {
    await this.#db.all('UPDATE users SET is_agent = ? WHERE id = ?', Number(isAgent), id)
  }

  async #byEmail(email: string): Promise<Row | undefined> {
    return (await this.#db.all<Row>('SELECT * FROM users WHERE email = ?', normalizeEmail(email)))[0]
  }
}
