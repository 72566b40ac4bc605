import { agent, member } from '../guards.ts'

export default [member, agent]
