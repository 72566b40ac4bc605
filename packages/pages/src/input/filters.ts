// `filters`: the form of a page's `query` schema.
import type { HostOptions } from '@pagewright/core'
import { type Embedding, SchemaForm } from '@pagewright/forms/internal'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { findClient } from '../fragments/client.ts'
import { createIdScope } from '../fragments/placement.ts'
import type { Page } from '../page/page.ts'
import { getOriginalUrl } from '../send/client.ts'
import type { Site } from '../site/site.ts'
import { getLiveUrls } from './live-script.ts'

/** The form is no part of the page's data, so it hides no `filters` of the app, and is made only if a template reads it. */
export function offerFilters({ query, fragment }: Page, site: Site): HostOptions['findFallback'] {
  if (query === undefined) return undefined
  return (name, given) => {
    if (name !== 'filters') return undefined
    const reply = given as FastifyReply
    const { request } = reply
    const form = new SchemaForm(query, {
      name,
      request,
      getLiveUrls: () => getLiveUrls(site, reply, 'query'),
      embedding: fragment === undefined ? undefined : describeEmbedding(request),
    })
    form.state.showQuery({ ...(request.query as object) })
    return form
  }
}

/** The ids do not follow the query, so that htmx can leave the focus in the search box while the results change. */
function describeEmbedding(request: FastifyRequest): Embedding {
  const [action = ''] = getOriginalUrl(request).split('?', 1)
  return { idScope: createIdScope(action), findAttributes: () => findClient(request) && { action } }
}
