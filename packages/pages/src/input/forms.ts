import { isThenable, type MaybePromise, type Refusal, type SchemaIssue } from '@pagewright/core'
import { type Embedding, SchemaForm } from '@pagewright/forms/internal'
import type { FastifyRequest } from 'fastify'
import { createFormAttributes, createIdScope } from '../fragments/placement.ts'
import { getMainFile, type Page, type PageAction } from '../page/page.ts'
import type { PageContext } from '../page/page-context.ts'
import { getOriginalUrl } from '../send/client.ts'
import type { Site } from '../site/site.ts'
import { runStep, type Steps } from '../timing/steps.ts'
import { extendContext } from './context.ts'
import { getLiveUrls } from './live-script.ts'
import { type Translate, translateIssue } from './translate.ts'

export type Actions = ReadonlyMap<string, PageAction>

/** What the forms and queries of one site share. */
export interface FormSettings {
  readonly site: Site
  readonly translate: Translate | undefined
}

/** The page and the request that a form is made for. */
export interface FormRequest {
  readonly page: Page
  readonly request: FastifyRequest
  readonly settings: FormSettings
  readonly fragment?: string | undefined
  readonly steps?: Steps | undefined
}

export interface Forms {
  readonly forms: Record<string, SchemaForm>
  readonly form?: SchemaForm
}

export function createForm(
  action: PageAction,
  current: FormRequest,
  context: PageContext,
  takeTurn?: (id: string | undefined) => Promise<Refusal | undefined>,
): SchemaForm {
  const { page, request } = current
  const { site, translate } = current.settings
  return new SchemaForm(action.getSchema(request), {
    name: action.name,
    source: request.method === 'POST' ? undefined : action,
    request,
    record: action.record && ((key: string) => action.record?.(extendContext(context, { key }))),
    translate: translate && ((issue: SchemaIssue) => translateIssue(translate, issue, request)),
    checksShown: true,
    getLiveUrls: () => getLiveUrls(site, context.reply, 'action'),
    takeTurn,
    embedding: page.fragment === undefined ? undefined : describeEmbedding(action, current),
    onPrintedTwice: () => warnOnce(page, action, request, PRINTED_TWICE),
  })
}

function describeEmbedding(action: PageAction, current: FormRequest): Embedding {
  const { page, request } = current
  // If an action answers with another fragment, the template says where that goes.
  const swapsFragment = () => (action.fragment ?? page.fragment) === page.fragment && current.fragment === page.fragment
  return {
    idScope: createIdScope(getOriginalUrl(request)),
    findAttributes: () => (current.fragment === undefined ? undefined : createFormAttributes(request, swapsFragment())),
  }
}

/** The `forms` and `form` of a template. `posted` is a form that shows its post again. */
export function createForms(current: FormRequest, context: PageContext, posted?: SchemaForm): Forms {
  const forms: Record<string, SchemaForm> = Object.create(null)
  for (const action of current.page.actions?.values() ?? [])
    forms[action.name] = action.name === posted?.state.name ? posted : createForm(action, current, context)
  return forms.default ? { forms, form: forms.default } : { forms }
}

/** Thrown at a `record` function that asks for the key, because only the template can say which copies there are. */
const NEEDS_KEY = new Error('The record of a copy is looked up when the template prints that copy.')
const WITHOUT_KEY: PropertyDescriptor = {
  get() {
    throw NEEDS_KEY
  },
}
const ignoreNeedsKey = (error: unknown) => (error === NEEDS_KEY ? undefined : Promise.reject(error))

/** Looks up the record of each form that is no copy, before the template needs it. */
export function loadRecords(current: FormRequest, context: PageContext, { forms }: Forms): MaybePromise<unknown> {
  let loading: Promise<unknown>[] | undefined
  for (const { name, record } of current.page.actions?.values() ?? []) {
    const records = forms[name]?.state.records
    if (record === undefined || records === undefined || records.peek('') !== undefined) continue
    const load = async () => {
      const found = record(Object.defineProperty(extendContext(context, { key: '' }), 'key', WITHOUT_KEY))
      records.set('', isThenable(found) ? await found : found)
    }
    loading ??= []
    loading.push(runStep(current, 'record', name, () => load().catch(ignoreNeedsKey)))
  }
  return loading && Promise.all(loading)
}

const PRINTED_TWICE = 'is printed twice, so both show the same values and errors. Give each its own key: form.for(key).'
const warnings = new WeakMap<PageAction, Set<string>>()

export function warnOnce(page: Page, action: PageAction, { log }: FastifyRequest, problem: string): void {
  const given = warnings.get(action) ?? new Set()
  if (!given.has(problem)) log.warn(`The form "${action.name}" of ${getMainFile(page)} ${problem}`)
  warnings.set(action, given.add(problem))
}
