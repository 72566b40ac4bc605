import { execFileSync } from 'node:child_process'
import { repository } from './write.js'

const build = () =>
  void execFileSync('npm run --silent build build:client', { cwd: repository, shell: true, stdio: 'inherit' })

/** Child processes and fixtures import the builds, so those are brought up to date before each run. */
export default function setup(project) {
  build()
  project.onTestsRerun(build)
}
