import body from '@pagewright/body'
import { expect, test } from 'vitest'
import { code, siteWith } from './support.js'

async function post(template, schema, payload, accept = 'text/html') {
  const source = `import { z } from 'zod'\n${code(`definePage({ actions: { default: action(${schema}, () => {}) } })`)}`
  const app = await siteWith({ 'a.ejs': template, 'a.ejs.js': source }, { before: (each) => each.register(body) })
  return app.inject({ method: 'POST', url: '/a', payload, headers: { accept } })
}

test('a failed post shows at most 10,000 rows and 1,000 errors', async () => {
  const template = "<%= form.rows('rows').length %> <%= form.errors.length %>"
  const response = await post(template, 'z.object({ rows: z.array(z.string()) })', { rows: Array(20_000).fill(1) })
  expect(response.body).toBe('10000 1000')
})

test('what an issue quotes of the input is cut, in its path and in its message', async () => {
  const key = 'k'.repeat(100_000)
  const schema = 'z.strictObject({ byName: z.record(z.string(), z.string()) })'
  const { issues } = (await post('', schema, { byName: { [key]: 1 }, [key]: 1 }, 'application/json')).json()
  expect([issues[0].path.join('').length, issues[1].message.length]).toEqual([1000, 2000])
})

test.each([
  ['throws undefined', '() => { throw undefined }', 500],
  ['gives no issues for its refusal', '() => ({ issues: [] })', 422],
  ['gives nothing', '() => {}', 500],
])('the action does not run when its schema %s', async (_, validate, status) => {
  const response = await post('', `{ '~standard': { version: 1, vendor: 'x', validate: ${validate} } }`, {})
  expect(response.statusCode).toBe(status)
})
