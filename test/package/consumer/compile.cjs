/**
 * `node compile.cjs FOLDER PRESET` puts a copy of the installed package, and of tour.cjs, in the
 * folder. Babel compiles each file by itself, as it does for a bundler. The preset is given as JSON.
 */

const { cpSync, readdirSync, readFileSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { transformFileSync } = require('@babel/core')

const [folder, preset] = process.argv.slice(2)
const copy = join(folder, 'node_modules/pointset')
cpSync('node_modules/pointset', copy, { recursive: true })
cpSync('tour.cjs', join(folder, 'tour.cjs'))

// A preset may turn ES modules into CommonJS. Without `type`, Node goes by a file's syntax.
const { type: _, ...manifest } = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8'))
writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest))

/** No bundler meets the command. */
const COMMAND = /dist.(cli|thread)\.js$/

for (const name of readdirSync(folder, { recursive: true })) {
  if (!/\.c?js$/.test(name) || COMMAND.test(name)) continue
  const path = join(folder, name)
  const sourceType = name.endsWith('.cjs') ? 'script' : 'module'
  writeFileSync(path, transformFileSync(path, { presets: [JSON.parse(preset)], sourceType }).code)
}
