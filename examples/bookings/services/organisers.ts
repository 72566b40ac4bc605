import { normalizeEmail } from '@pagewright/validation'
import type { Database } from './database.ts'
import { checkPassword, hashPassword } from './passwords.ts'

export class Organisers {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  async create(email: string, password: string): Promise<void> {
    this.#db.run('INSERT INTO organisers VALUES (NULL, ?, ?)', normalizeEmail(email), await hashPassword(password))
  }

  /** Gives the organiser's id, if the password is right. */
  async authenticate(email: string, password: string): Promise<number | undefined> {
    const sql = 'SELECT id, password FROM organisers WHERE email = ?'
    const [row] = this.#db.all<{ id: number; password: string }>(sql, normalizeEmail(email))
    return (await checkPassword(password, row?.password)) ? row?.id : undefined
  }
}
