import { type Control, getKey } from './controls.ts'
import type { Settings } from './settings.ts'

export interface Issue {
  readonly path: (string | number)[]
  readonly message: string
}

/** After this long, the server is taken not to answer. */
const TIMEOUT_MS = 5000

/** Posts a form without running its action. Returns `undefined` if there is no answer. */
export function postCheck(settings: Settings, data: FormData, question = '1'): Promise<Response | undefined> {
  const fields = new FormData()
  let hasFile = false
  for (const [name, value] of data) {
    if (typeof value === 'string') fields.append(name, value)
    else if (value.name) {
      // Only its name and type are sent, so that a rule about other fields knows that it was chosen.
      fields.append(name, new File([], value.name, { type: value.type }))
      hasFile = true
    }
  }
  fields.set('_action', settings.action)

  return fetch(settings.pagewrightLive, {
    method: 'POST',
    headers: { 'Pagewright-Validate': question, Accept: 'application/json' },
    body: hasFile ? fields : new URLSearchParams(fields as never),
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => undefined)
}

/** Whether an answer looks as if the session has ended. A redirect has the status 0. */
export const isTurnedAway = (response: Response | undefined) => [0, 401, 403].includes(response?.status as number)

/** Returns `undefined` if the answer is no verdict, as with a redirect to a login. */
export async function readIssues(response: Response | undefined): Promise<Issue[] | undefined> {
  if (response?.status === 204) return []
  return response?.status === 422 ? (await response.json().catch(() => {}))?.issues : undefined
}

/** The first message of each field. Those that have no control are joined under `''`. */
export function sortIssues(issues: Issue[], fields: Map<string, [Control, ...Control[]]>): Map<string, string> {
  const messages = new Map<string, string>()
  const unplaced = new Set<string>()
  for (const { path, message } of issues) {
    // An issue about one entry of a list belongs to the select or the checkboxes of that list.
    let key = ''
    const [control] = path.flatMap((step) => {
      key += key ? `[${step}]` : step
      return fields.get(key) ?? []
    })
    if (!control) unplaced.add(message)
    // The server has not seen the content of a file.
    else if (!(control as HTMLInputElement).files?.length && !messages.has(getKey(control)))
      messages.set(getKey(control), message)
  }
  return unplaced.size ? messages.set('', [...unplaced].join(' ')) : messages
}
