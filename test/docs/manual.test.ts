import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { format } from 'node:util'
import { writeCloud } from 'pointset/io'
import ts from 'typescript'
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { sampleScan, sampleStrips } from '../../docs/demo/sample.js'
import { folder } from '../cli/command.js'
import { typeErrors } from '../support/compile.js'
import { blocksOf, isForNewUsers, isInRecipe, paths, programsOf } from './pages.js'

const { scripts, version } = JSON.parse(readFileSync('package.json', 'utf8'))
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
  const programs = programsOf(path).map(({ name, code, output }) => {
    writeFileSync(join(extracted, name), code)
    return { name, file: join(extracted, name), output }
  })
  const commands = blocks
    .filter(({ language }) => language === 'sh')
    .flatMap(({ code }) => code.replace(/ *#.*/g, '').split(/\n| && /))
    .filter(Boolean)
  return { path, text, blocks, programs, commands }
})

const programFiles = pages.flatMap(({ programs }) => programs.map(({ file }) => file))
const COMPILER_OPTIONS = {
  module: ts.ModuleKind.Preserve,
  skipLibCheck: true,
  types: ['node'],
  paths: { pointset: [resolve('src/core/index.ts')], 'pointset/*': [resolve('src/*/index.ts')] },
}

it('compiles every TypeScript program in the manual, and the type tests', () => {
  const programs = programFiles.filter((file) => file.endsWith('.ts'))
  const others = ['test/docs/remedies.ts', 'test/types/inference.ts'].map((path) => resolve(path))
  expect(programs.length).toBeGreaterThan(5)
  expect(typeErrors([...programs, ...others], COMPILER_OPTIONS)).toBe('')
})

it('finds no type error and no TypeScript syntax in the JavaScript programs', () => {
  const programs = programFiles.filter((file) => file.endsWith('.mjs'))
  const options = { ...COMPILER_OPTIONS, allowJs: true, checkJs: true, noImplicitAny: false }
  expect(programs.length).toBeGreaterThan(15)
  expect(typeErrors(programs, options)).toBe('')
})

it('has only JavaScript among the examples', () => {
  const languages = programsOf('docs/guide/examples.md').map(({ language }) => language)
  expect(new Set(languages)).toEqual(new Set(['js']))
})

it.each(['npm ci && npm start', 'npm ci && npm test'])('shows %s early, and CI runs it', (line) => {
  const startsLine = new RegExp(`^${line}( |$)`, 'm')
  expect(readFileSync('README.md', 'utf8').split('\n', 35).join('\n')).toMatch(startsLine)
  expect(readFileSync('.ci/run', 'utf8')).toMatch(startsLine)
})

it('gives fixes for upgrading that work', async () => {
  await expect(import('./remedies.js')).resolves.toBeDefined()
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
    if (output !== undefined || isForNewUsers(path)) expect(printed).toBe(output)
  })

  it('has no code that goes unchecked, and no broken link', () => {
    const isChecked = (block) =>
      ['js', 'ts', 'sh', 'text'].includes(block.language) || isInRecipe(block)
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
      } else if (command.startsWith('npm install')) {
        expect(command).toBe(`npm install ./pointset-${version}.tgz`)
      } else {
        expect(['ci', 'pack', ...Object.keys(scripts)]).toContain(
          command.match(/^npm (?:run )?(\S+)/)?.[1],
        )
      }
    }
  },
)
