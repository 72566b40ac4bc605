import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto'

const COST = { N: 2 ** 15, r: 8, p: 3, maxmem: 2 ** 26 }

function derive(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, COST, (error, key) => (error ? reject(error) : resolve(key)))
  })
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex')
  return `${salt}:${(await derive(password, salt)).toString('hex')}`
}

/** With no hash it takes just as long, so that the time does not tell who has an account. */
export async function checkPassword(password: string, hash = ''): Promise<boolean> {
  const [salt = '', expected] = hash.split(':')
  const key = await derive(password, salt)
  return expected !== undefined && timingSafeEqual(key, Buffer.from(expected, 'hex'))
}
