import { randomUUID } from 'node:crypto'
import { eq } from 'drizzle-orm'
import { db } from '../db/index.ts'
import { users } from '../db/schema.ts'
import { hashPassword, verifyPassword } from './passwords.ts'

/** What pages get of a user. The hashes stay in this folder. */
const profile = { id: users.id, name: users.name, email: users.email }
/** A reset link must not outlive the address or the password that it was sent for. */
export const NO_RESET = { resetHash: null, resetExpiresAt: null }

export async function findUser(id: string) {
  const [user] = await db.select(profile).from(users).where(eq(users.id, id))
  return user
}

/** Gives the id. It throws if the address is taken: looking first would let two requests both find it free. */
export async function createUser({ name, email, password }: { name: string; email: string; password: string }) {
  const id = randomUUID()
  await db.insert(users).values({ id, name, email, passwordHash: await hashPassword(password) })
  return id
}

/** Gives the id of the user who has this address and this password. */
export async function authenticate(email: string, password: string) {
  const [user] = await db.select().from(users).where(eq(users.email, email))
  return (await verifyPassword(user?.passwordHash, password)) ? user?.id : undefined
}

export async function setName(id: string, name: string) {
  await db.update(users).set({ name }).where(eq(users.id, id))
}

/** Throws if the address is taken. */
export async function setEmail(id: string, email: string) {
  const values = { email, ...NO_RESET }
  await db.update(users).set(values).where(eq(users.id, id))
}

export async function setPassword(id: string, password: string) {
  const values = { passwordHash: await hashPassword(password), ...NO_RESET }
  await db.update(users).set(values).where(eq(users.id, id))
}
