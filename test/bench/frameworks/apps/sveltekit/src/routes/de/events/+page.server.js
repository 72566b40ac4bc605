import { listEvents } from '#bench/real/data.js'

export const load = () => ({ events: listEvents() })
