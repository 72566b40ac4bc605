import body from '@pagewright/body'
import container, { perRequest } from '@pagewright/container'
import validation, { stringLength } from '@pagewright/validation'
import { expect, test } from 'vitest'
import { code, siteWith } from '../packages/pages/test/support.js'

test("a form takes its rule and its helper from the container, and speaks the visitor's language", async () => {
  const schema = "(app) => v.form({ nick: v.text(app.validators.create('short')), city: v.text() })"
  const app = await siteWith(
    {
      'join.ejs': "<%= visit.url %>|<%= form.error('nick') %>|<%= form.error('city') %>",
      'join.ejs.js': `import * as v from '@pagewright/validation'
        ${code(`definePage({ actions: { default: action(${schema}, () => {}) } })`)}`,
    },
    {
      viewOptions: { helpers: { visit: { service: 'visit' } } },
      async before(each) {
        await each.register(body)
        await each.register(validation)
        await each.register(container, {
          values: { short: stringLength({ max: 3, message: 'Too long.' }) },
          factories: { visit: perRequest((services) => ({ url: services.get('request').url })) },
        })
      },
    },
  )
  const post = async (language) => {
    const headers = { 'accept-language': language, 'content-type': 'application/x-www-form-urlencoded' }
    return (await app.inject({ method: 'POST', url: `/join?in=${language}`, headers, body: 'nick=lovelace' })).body
  }
  expect(await Promise.all([post('en'), post('de-AT')])).toEqual([
    '/join?in=en|Too long.|Fill in this field.',
    '/join?in=de-AT|Too long.|Füllen Sie dieses Feld aus.',
  ])
})
