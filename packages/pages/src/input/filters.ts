// `filters`: the form of a page's `query` schema.
import type { HostOptions } from '@pagewright/core'
import { SchemaForm } from '@pagewright/forms/internal'
import type { FastifyReply } from 'fastify'
import type { Page } from '../page/page.ts'
import type { Site } from '../site/site.ts'
import { getLiveUrls } from './live-script.ts'

/** The form is no part of the page's data, so it hides no `filters` of the app, and is made only if a template reads it. */
export function offerFilters({ query }: Page, site: Site): HostOptions['findFallback'] {
  if (query === undefined) return undefined
  return (name, given) => {
    if (name !== 'filters') return undefined
    const reply = given as FastifyReply
    const { request } = reply
    const form = new SchemaForm(query, { name, request, getLiveUrls: () => getLiveUrls(site, reply, 'query') })
    form.state.showQuery({ ...(request.query as object) })
    return form
  }
}
