// @module-tag slow
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { describeWith, dropKeys, dropTable, uniqueName } from '../../../packages/session/test/support/services.js'
import { folderWith } from '../../support/files.js'
import { startServer } from '../../support/process.js'
import { appWith, fileOf, leave, listFiles, overHttp, setClock, times, titleFor, visit, waitFor } from './support.js'

async function start(env) {
  const server = await startServer(join(import.meta.dirname, 'server.js'), { env })
  const kill = () => server.child.kill('SIGKILL') && server.exited
  return { ...server, ...overHttp(server.origin), kill }
}

function createData() {
  const DATA = folderWith({ saved: '', item: '{ "id": 1, "name": "Jazz", "place": "Hall" }' })
  const read = (name) => readFileSync(join(DATA, name), 'utf8')
  const listSaved = () => read('saved').split('\n').filter(Boolean).map(JSON.parse)
  return { DATA, dir: join(DATA, 'kept'), read, listSaved }
}

for (const [kind, variable, drop] of [
  ['Redis', 'REDIS_URL', dropKeys],
  ['PostgreSQL', 'DATABASE_URL', dropTable],
]) {
  describeWith(variable, `two processes that share ${kind}`, () => {
    async function startBoth() {
      const data = createData()
      const NAME = uniqueName()
      onTestFinished(() => drop(NAME))
      const servers = await times(2, () => start({ DATA: data.DATA, NAME, [variable]: process.env[variable] }))
      return { ...data, servers }
    }

    test('act once for a double click, merge two saves, and show the same draft', async () => {
      const { servers, listSaved, read, dir } = await startBoth()
      let turn = 0
      const split = visit({ inject: (sent) => servers[turn++ % 2].inject(sent) })
      for (let round = 1; round <= 10; round++) {
        const page = await split.get('/note')
        const [first, second] = await times(2, () => page.submit({ title: 'twice' }))
        expect([first.status, first.url]).toEqual([200, second.url])
        expect(listSaved()).toHaveLength(round)

        const [one, other] = await times(2, (index) => visit(servers[index]).get('/item'))
        await Promise.all([one.submit({ name: `Name ${round}` }), other.submit({ place: `Place ${round}` })])
        expect(JSON.parse(read('item'))).toEqual({ id: 1, name: `Name ${round}`, place: `Place ${round}` })
      }

      const client = visit(servers[0])
      await leave(await client.get('/note'), { title: 'left', file: fileOf('a.txt') })
      client.app = servers[1]
      await (await client.get('/note')).submit()
      expect(listSaved().at(-1)).toEqual({ title: 'left', file: 'a.txt: the bytes of a.txt' })
      client.app = servers[0]
      expect(await titleFor(client)).toBe('')
      await waitFor(() => expect(listFiles(dir)).toEqual([]))
      for (const { output, origin } of servers) expect(output().trim()).toBe(origin)
    })

    test('do not run an action again whose process was killed, and say that it may have arrived', async () => {
      const { servers, listSaved } = await startBoth()
      const client = visit(servers[0])
      const page = await client.get('/note')
      const cutOff = expect(page.submit({ title: 'slow' })).rejects.toThrow()
      await waitFor(() => expect(listSaved()).toHaveLength(1))
      await servers[0].kill()
      await cutOff

      client.app = servers[1]
      const told = await page.submit({ title: 'slow' })
      expect(told.text()).toContain('cannot tell whether this form arrived')
      expect(told.formData().get('title')).toBe('slow')
      expect((await page.submit({ title: 'slow' })).text()).toContain('cannot tell whether this form arrived')
      expect(listSaved()).toHaveLength(1)
      await told.submit({ title: 'checked' })
      expect(listSaved()).toHaveLength(2)
    })
  })
}

test('the files of a killed process count towards the total, and are deleted when they have expired', async () => {
  const { DATA, dir } = createData()
  const server = await start({ DATA })
  const refuse = async (app) => (await visit(app).get('/note')).submit({ title: 'far too long', file: fileOf('a.txt') })
  await times(2, () => refuse(server))
  await server.kill()

  const options = { dir, limits: { totalFileSize: '64KB' } }
  expect((await refuse(await appWith(options))).text()).toContain('Choose “a.txt” again')
  expect(listFiles(dir)).toHaveLength(2)
  setClock(Date.now() + 86_400_000)
  await appWith(options)
  await waitFor(() => expect(listFiles(dir)).toEqual([]))
})

test('5,000 visitors without cookies, who post 150 MB, leave a few MB in memory', { timeout: 180_000 }, async () => {
  const args = ['--expose-gc', join(import.meta.dirname, 'flood.js'), folderWith()]
  const { stdout } = await promisify(execFile)(process.execPath, args)
  expect(Number.parseFloat(stdout)).toBeLessThan(8)
})
