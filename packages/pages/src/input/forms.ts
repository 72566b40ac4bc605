import type { SchemaIssue, StandardSchema } from '@pagewright/core'
import { SchemaForm } from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'
import type { PageAction } from '../page/page.ts'
import { getOriginalUrl } from '../send/client.ts'
import type { Site } from '../site/site.ts'
import { getLiveScriptUrl } from './live-script.ts'
import { type Translate, translateIssue } from './translate.ts'

export type Actions = ReadonlyMap<string, PageAction>

/** What the forms and queries of one site share. */
export interface FormSettings {
  readonly site: Site
  readonly translate: Translate | undefined
}

export function createForm(
  name: string,
  schema: StandardSchema | undefined,
  request: FastifyRequest,
  { site, translate }: FormSettings,
): SchemaForm {
  return new SchemaForm(schema, {
    name,
    request,
    translate: translate && ((issue: SchemaIssue) => translateIssue(translate, issue, request)),
    checksShown: true,
    getLiveUrls: () => ({ script: getLiveScriptUrl(site, request), page: getOriginalUrl(request) }),
  })
}

/** The `forms` and `form` of a template. */
export function createForms(
  actions: Actions,
  request: FastifyRequest,
  settings: FormSettings,
  posted?: { action: PageAction; form: SchemaForm },
): { forms: Record<string, SchemaForm>; form?: SchemaForm } {
  const forms: Record<string, SchemaForm> = Object.create(null)
  for (const action of actions.values()) {
    const { name } = action
    forms[name] =
      action === posted?.action ? posted.form : createForm(name, action.getSchema(request), request, settings)
  }
  return forms.default ? { forms, form: forms.default } : { forms }
}
