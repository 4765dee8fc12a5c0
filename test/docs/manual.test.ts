import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { format } from 'node:util'
import { writeCloud } from 'pointset/io'
import ts from 'typescript'
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { sampleScan, sampleStrips } from '../../docs/demo/sample.js'
import { folder } from '../cli/command.js'
import { typeErrors } from '../support/compile.js'
import { blocksOf, paths, recipes } from './pages.js'

const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'))
const extracted = resolve('test/docs/extracted')
mkdirSync(extracted, { recursive: true })
afterAll(() => rmSync(extracted, { recursive: true }))

const ply = (positions) => writeCloud({ positions }, { format: 'ply' })
/** A folder with the files that the manual's programs and commands open. */
const sampleFolder = () =>
  folder({ 'scan.ply': ply(sampleScan()), 'other.ply': ply(sampleStrips()[0]) })

const pages = paths.map((path) => {
  const text = readFileSync(path, 'utf8')
  const blocks = blocksOf(text)
  const inLanguage = (wanted) => blocks.filter(({ language }) => language === wanted)
  const programs = inLanguage('ts').map(({ code, output }, i) => {
    const name = `${basename(path, '.md')}-${i + 1}.ts`
    writeFileSync(join(extracted, name), code)
    return { name, file: join(extracted, name), output }
  })
  const commands = inLanguage('sh')
    .flatMap(({ code }) => code.replace(/ *#.*/g, '').split(/\n| && /))
    .filter(Boolean)
  return { path, text, blocks, programs, commands }
})

it('compiles every program in the manual, and the type tests', () => {
  const files = [
    ...pages.flatMap(({ programs }) => programs.map(({ file }) => file)),
    resolve('test/types/inference.ts'),
  ]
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
  it.each(programs)('runs $name', async ({ file, output }) => {
    const [home, log] = [process.cwd(), vi.spyOn(console, 'log').mockImplementation(() => {})]
    process.chdir(sampleFolder().path('.'))
    onTestFinished(() => {
      process.chdir(home)
      log.mockRestore()
    })
    await expect(import(file)).resolves.toBeDefined()
    const printed = log.mock.calls.map((values) => `${format(...values)}\n`).join('')
    if (output !== undefined) expect(printed).toBe(output)
  })

  it('has no code that goes unchecked, and no broken link', () => {
    const inRecipes = recipes.flatMap(({ files }) => files.map(({ code }) => code))
    const isChecked = ({ language, code }) =>
      ['ts', 'sh', 'text'].includes(language) || inRecipes.includes(code)
    expect(blocks.filter((block) => !isChecked(block))).toEqual([])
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
    const files = sampleFolder()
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
