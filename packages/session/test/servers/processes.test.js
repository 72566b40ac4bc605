import { expect, onTestFinished, test } from 'vitest'
import { describeWith, dropKeys, dropTable, uniqueName } from '../support/services.js'
import { startSite, times } from './support.js'

const setups = [
  ['two processes on one Redis', 'REDIS_URL', ['ioredis', 'redis'], dropKeys],
  ['two processes on one PostgreSQL', 'DATABASE_URL', ['pg', 'pg'], dropTable],
]

for (const [name, variable, clients, drop] of setups) {
  describeWith(variable, name, () => {
    /** Gives a function that picks either site by a number. */
    async function startBoth() {
      const NAME = uniqueName()
      onTestFinished(() => drop(NAME))
      const sites = await Promise.all(
        clients.map((STORE) => startSite({ STORE, STORE_URL: process.env[variable], NAME })),
      )
      return (index) => sites[index % 2]
    }

    test('lose none of 1,000 interleaved writes', { timeout: 90_000 }, async () => {
      const site = await startBoth()
      const { cookie } = await site(0)('login/ada')
      await Promise.all(
        times(40, async (lane) => {
          for (let index = lane; index < 1000; index += 40) {
            expect((await site(lane)(`set/key${index}`, cookie)).status).toBe(200)
          }
        }),
      )
      const expected = { userId: 'ada', ...Object.fromEntries(times(1000, (index) => [`key${index}`, true])) }
      expect((await site(1)('data', cookie)).result).toEqual(expected)
    })

    test('revive no session when a logout, a revocation or a regeneration races writes', async () => {
      const site = await startBoth()
      for (let round = 0; round < 30; round++) {
        const user = `user${round}`
        const ending = ['logout', `revoke/${user}`, 'regenerate'][round % 3]
        const { cookie } = await site(round)(`login/${user}`)
        const responses = await Promise.all([
          ...times(8, (index) => site(index)(`set/key${index}?wait=${index * 2}`, cookie)),
          site(round)(`regenerate?wait=${round % 7}`, cookie),
          site(round + 1)(`${ending}?wait=${round % 5}`, cookie),
        ])
        expect(responses.map(({ status }) => status)).toEqual(times(10, () => 200))
        expect((await site(round)('data', cookie)).result).toEqual({})

        const issued = responses.map((response) => response.cookie).filter(Boolean)
        const users = await Promise.all(issued.map(async (each) => (await site(round)('data', each)).result.userId))
        const survivors = ending === 'regenerate' ? 1 : 0
        expect(users.filter(Boolean)).toHaveLength(survivors)
        expect((await site(round + 1)(`list/${user}`)).result).toHaveLength(survivors)
      }
    })
  })
}
