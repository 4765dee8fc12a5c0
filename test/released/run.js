/**
 * Runs each release's own tests, and the programs in its manual, against today's packed package.
 *
 *   npm run test:released                everything
 *   npm run test:released -- core        all but the file formats and the command
 *   npm run test:released -- io/las cli  the test files whose paths contain one of these words
 *   npm run test:released -- 0.3.0 core  the same, for that release alone
 */

import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import { checkOut, installPackage, tool } from './checkout.js'
import { DIFFERENCES } from './differences.js'
import { RELEASES } from './releases.js'

const NOT_CORE = ['test/io/**', 'test/cli/**', 'test/stored-files.test.js']

const words = process.argv.slice(2)
const named = RELEASES.filter(({ version }) => words.includes(version))
const releases = named.length > 0 ? named : RELEASES
const filters = words.filter((word) => !named.some(({ version }) => version === word))
const selection = filters.flatMap((word) =>
  word === 'core' ? NOT_CORE.map((glob) => `--exclude=${glob}`) : [word],
)

/** Only a run that leaves no test out can tell that a listed name does not exist. */
const isFullRun = filters.length === 0 && Boolean(process.env.POINTSET_CORPUS)

/** Runs the tests in a checkout. A file that cannot be loaded counts as one failed test. */
function runTests(checkout) {
  const reportPath = join(checkout, 'report.json')
  const options = ['--reporter=json', '--reporter=dot', '--silent=true', '--passWithNoTests']
  const { stderr } = spawnSync(
    tool('vitest'),
    ['run', ...options, `--outputFile.json=${reportPath}`, ...selection],
    { cwd: checkout, encoding: 'utf8', maxBuffer: Infinity },
  )
  // The JSON report leaves out errors that are thrown outside any test.
  if (!existsSync(reportPath) || stderr.includes('Unhandled Error')) {
    throw new Error(`Vitest failed outside any test:\n${stderr}`)
  }
  return JSON.parse(readFileSync(reportPath, 'utf8')).testResults.flatMap((result) => {
    const file = relative(join(checkout, 'test'), result.name)
    if (result.message) return [{ file, name: file, status: 'failed', message: result.message }]
    return result.assertionResults.map(({ fullName, status, failureMessages }) => ({
      file,
      name: fullName,
      status,
      message: failureMessages.join('\n'),
    }))
  })
}

/** Describes each way in which the results disagree with the list of expected differences. */
function surprisesIn(tests, version) {
  const listed = DIFFERENCES.filter(({ releases }) => releases.includes(version)).flatMap(
    (difference) => difference.tests,
  )
  const withStatus = (wanted) => tests.filter(({ status }) => status === wanted)
  const failed = withStatus('failed')
  const isGone = (name) => {
    const runs = tests.filter((test) => test.name === name)
    return runs.length > 0 ? runs.every(({ status }) => status === 'passed') : isFullRun
  }
  console.log(
    `${version}: ${withStatus('passed').length} passed, ${failed.length} failed, ` +
      `${withStatus('skipped').length} skipped`,
  )
  return [
    ...failed
      .filter(({ name }) => !listed.includes(name))
      .map(({ file, name, message }) => `BROKEN ${version} ${file}: ${name}\n${excerpt(message)}`),
    ...listed.filter(isGone).map((name) => `LISTED, BUT DOES NOT FAIL ${version} ${name}`),
  ]
}

const excerpt = (message) =>
  message
    .split('\n')
    .filter((line) => !/^\s+at .*(node_modules|node:|<anonymous>)/.test(line))
    .slice(0, 12)
    .map((line) => `    ${line}`)
    .join('\n')

function checkReleases() {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'pointset-released-')))
  try {
    const project = installPackage(scratch)
    const results = releases.map(({ version, commit }) => ({
      version,
      tests: runTests(checkOut(commit, project)),
    }))
    if (results.every(({ tests }) => tests.length === 0)) return ['No test matches the filter.']
    return results.flatMap(({ tests, version }) => surprisesIn(tests, version))
  } finally {
    rmSync(scratch, { recursive: true })
  }
}

const git = (...args) => execFileSync('git', args, { encoding: 'utf8' }).trim()

if (git('rev-parse', '--is-shallow-repository') === 'true') {
  console.log('Skipped: this clone is shallow, so the history of the releases is missing.')
  console.log('`git fetch --unshallow` gets it.')
} else {
  const surprises = checkReleases()
  console.log(surprises.join('\n') || 'Every failure is listed in test/released/differences.js.')
  process.exitCode = surprises.length > 0 ? 1 : 0
}
