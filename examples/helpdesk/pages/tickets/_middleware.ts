export { requireUser as default } from '../../guards.ts'
