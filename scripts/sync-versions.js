// Changesets gives the packages their new version. This gives it to the root package, and to what names it.
import { readFileSync, writeFileSync } from 'node:fs'

const { version } = JSON.parse(readFileSync('packages/views/package.json', 'utf8'))

function replaceIn(file, pattern) {
  writeFileSync(file, readFileSync(file, 'utf8').replace(pattern, version))
}

replaceIn('package.json', /(?<=^ {2}"version": ")[^"]+/m)
replaceIn('packages/cli/starter/package.starter.json', /(?<="@pagewright\/\w+": "\^)[^"]+/g)
replaceIn('editors/vscode/package.json', /(?<=^ {2}"version": ")[^"]+/m)
replaceIn('docs/guides/editors.md', /(?<=server-)\d[\w.-]*(?=\.tgz)/g)
replaceIn('docs/reference/cli.md', /(?<=pagewright-)\d[\w.-]*(?=\.tgz)/g)
replaceIn('README.md', /(?<=pagewright-(?:views-)?)\d[\w.-]*(?=\.tgz)/g)
