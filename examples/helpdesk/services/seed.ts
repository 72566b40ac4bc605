import type { Queries } from './database.ts'
import { type Priority, Tickets } from './tickets.ts'
import { Users } from './users.ts'

/** The accounts of the demonstration. The login page shows them. */
export const DEMO = { customer: 'customer@example.com', agent: 'agent@example.com', password: 'correct horse battery' }

const TICKETS: [subject: string, text: string, priority: Priority, answer?: string][] = [
  [
    'Change the billing address',
    'We move on the first of next month.',
    'low',
    'Done. The next invoice has the new address.',
  ],
  [
    'Invoice shows the wrong tax rate',
    'It says 19%, but we are exempt.',
    'normal',
    'A corrected invoice is on its way.',
  ],
  [
    'How do I add a teammate?',
    'I cannot find the place for it in the settings.',
    'low',
    'It is under Settings, then People.',
  ],
  [
    'Password reset email never arrives',
    'I have looked in the spam folder too.',
    'high',
    'The address had a typo. Please try again.',
  ],
  ['Dark mode for the reports', 'The charts are very bright in the evening.', 'low'],
  ['Search ignores accents', 'Searching for “cafe” does not find “Café”.', 'normal'],
  ['Calendar is an hour off', 'It started when the clocks changed.', 'normal'],
  ['Printing cuts off the last column', 'It happens in landscape too.', 'low'],
  ['API answers 429 at low volume', 'We send about ten requests a minute.', 'high'],
  ['Cannot delete an old project', 'The button stays grey.', 'normal'],
  ['Logo looks blurry on invoices', 'The file is 2,000 pixels wide.', 'low'],
  ['Export to CSV stops at 1,000 rows', 'The report has about 4,200 rows.', 'high'],
  ['Two-step login on a new phone', 'I still have the old phone, if that helps.', 'normal'],
]

export async function seed(db: Queries): Promise<void> {
  const [users, tickets] = [new Users(db), new Tickets(db)]
  const customer = await users.create({ name: 'Demo Customer', email: DEMO.customer, password: DEMO.password })
  const agent = await users.create({ name: 'Demo Agent', email: DEMO.agent, password: DEMO.password })
  if (!customer || !agent) return
  await users.setAgent(agent.id, true)

  for (const [index, [subject, text, priority, answer]] of TICKETS.entries()) {
    const at = Date.now() - (TICKETS.length - index) * 29 * 3_600_000
    const id = await tickets.open(customer, { subject, text, priority }, at)
    if (answer === undefined) continue
    await tickets.comment(id, agent, answer, [], at + 3_600_000)
    await tickets.setStatus(id, 'closed')
  }
}
