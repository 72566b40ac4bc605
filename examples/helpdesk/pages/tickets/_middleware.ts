export { member as default } from '../../guards.ts'
