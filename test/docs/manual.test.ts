import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { writeCloud } from 'pointset/io'
import ts from 'typescript'
import { afterAll, describe, expect, it } from 'vitest'
import { sampleScan, sampleStrips } from '../../docs/demo/sample.js'
import { folder } from '../cli/command.js'
import { typeErrors } from '../support/compile.js'

const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'))
const extracted = resolve('test/docs/extracted')
mkdirSync(extracted, { recursive: true })
afterAll(() => rmSync(extracted, { recursive: true }))

const paths = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const pages = paths.map((path) => {
  const text = readFileSync(path, 'utf8')
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].map(([, language, code]) => ({
    language,
    code,
  }))
  const inLanguage = (wanted) =>
    blocks.filter(({ language }) => language === wanted).map(({ code }) => code)
  const programs = inLanguage('ts').map((code, i) => {
    const file = join(extracted, `${basename(path, '.md')}-${i + 1}.ts`)
    writeFileSync(file, code)
    return file
  })
  const commands = inLanguage('sh')
    .flatMap((code) => code.replace(/ *#.*/g, '').split(/\n| && /))
    .filter(Boolean)
  return { path, text, blocks, programs, commands }
})

it('compiles every program in the manual, and the type tests', () => {
  const files = [...pages.flatMap(({ programs }) => programs), resolve('test/types/inference.ts')]
  const options = {
    module: ts.ModuleKind.Preserve,
    skipLibCheck: true,
    types: ['node'],
    paths: { pointset: [resolve('src/core/index.ts')], 'pointset/*': [resolve('src/*/index.ts')] },
  }
  expect(files.length).toBeGreaterThan(15)
  expect(typeErrors(files, options)).toBe('')
})

describe.each(pages)('$path', ({ path, text, blocks, programs }) => {
  it.each(programs.map((file) => [basename(file), file]))('runs %s', async (_, file) => {
    await expect(import(file)).resolves.toBeDefined()
  })

  it('has no code that goes unchecked, and no broken link', () => {
    expect(blocks.filter(({ language }) => !['ts', 'sh', 'text'].includes(language))).toEqual([])
    for (const [link, file, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? join(dirname(path), file) : path
      expect(existsSync(target), link).toBe(true)
      if (!anchor) continue
      const headings = readFileSync(target, 'utf8').match(/(?<=^#+ ).*/gm)
      expect(
        headings.map((heading) =>
          heading
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        ),
      ).toContain(anchor)
    }
  })
})

it.each(pages.filter(({ commands }) => commands.length > 0))(
  '$path has commands that work',
  async ({ commands }) => {
    const ply = (positions) => writeCloud({ positions }, { format: 'ply' })
    const files = folder({ 'scan.ply': ply(sampleScan()), 'other.ply': ply(sampleStrips()[0]) })
    for (const command of commands) {
      const [, args] = command.match(/^(?:npx )?pointset (.*)/) ?? []
      if (args) {
        const { code, stderr } = await files.run(args.replace(/\b\w[\w-]*\.[a-z]{3}\b/g, '@$&'))
        expect(code, `${command}: ${stderr}`).toBe(0)
      } else {
        expect(['ci', 'install', ...Object.keys(scripts)]).toContain(
          command.match(/^npm (?:run )?(\S+)/)?.[1],
        )
      }
    }
  },
)
