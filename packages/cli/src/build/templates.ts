import { basename } from 'node:path'
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import { BUILD_FOLDER, FILES, type Manifest, nameTemplateScript } from '../runtime/manifest.ts'
import { PortablePaths } from '../runtime/portable-paths.ts'
import type { CompiledTemplate } from './contents.ts'
import type { NewDist } from './dist-folder.ts'
import type { Layout } from './layout.ts'

/** JavaScript ends a line at each of these. */
const LINE = /[^\n\r\u2028\u2029]*(?:\r\n|[\n\r\u2028\u2029])/g

/**
 * Writes the templates' scripts into one file, which is quick to read, and returns their positions. V8 then parses only
 * those that are rendered.
 */
export function writeTemplates(
  templates: readonly CompiledTemplate[],
  layout: Layout,
  dist: NewDist,
): Manifest['templates'] {
  const paths = new PortablePaths(process.cwd())
  const positions: Record<string, [number, number]> = {}
  const scripts: string[] = []
  let end = 0
  for (const template of templates) {
    const path = paths.write(template.file)
    const name = nameTemplateScript(path)
    const { script, mappings } = createScript(template)
    const sources = [layout.findSourcePath(name, template.file)]
    dist.write(
      `${name}.map`,
      JSON.stringify({ version: 3, sources, sourcesContent: [template.text], names: [], mappings }),
    )

    const text = `${script}//# sourceMappingURL=${encodeURIComponent(basename(name))}.map\n`
    const start = end
    end += Buffer.byteLength(text)
    positions[path] = [start, end]
    scripts.push(text)
  }
  dist.write(`${BUILD_FOLDER}/${FILES.templates}`, scripts.join(''))
  return positions
}

/** The script's value is a `BuiltTemplate`. */
function createScript({ syntax, layout, writesBytes, parameters, code, lines }: CompiledTemplate) {
  const facts = JSON.stringify({ syntax, layout, writesBytes }).slice(1, -1)
  const head = `({ ${facts}, create(${parameters}) {\n`
  const script = `${head}${code}\n} })\n`
  const statements = lines.map(({ offset, line }) => ({ offset: offset + head.length, line }))
  return { script, mappings: encode(mapLines(script, statements)) }
}

/** Returns the segments of each line of the script: one for each statement that starts there. */
function mapLines(script: string, statements: CompiledTemplate['lines']): SourceMapSegment[][] {
  let next = 0
  return Array.from(script.matchAll(LINE), ({ 0: { length }, index }) => {
    const segments: SourceMapSegment[] = []
    for (let each = statements[next]; each && each.offset < index + length; each = statements[++next])
      segments.push([each.offset - index, 0, each.line - 1, 0])
    return segments
  })
}
