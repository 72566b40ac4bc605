export { requireAgent as default } from '../guards.ts'
