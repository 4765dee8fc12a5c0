/** The command line that does what the page does. */

const SUFFIXES = { dedupe: 'deduped', intersect: 'shared', subtract: 'only', union: 'merged' }
const FLAGS = { dropNonFinite: 'drop-nonfinite', dropRepeatedFaces: 'drop-repeated-faces' }
const SPELLINGS = new Map([
  ['\t', 'tab'],
  [' ', 'space'],
])

export function outputName([first], { operation, writing }) {
  return `${first.replace(/(\.[^.]*)?(\.gz)?$/i, '')}-${SUFFIXES[operation]}.${writing.format}`
}

/** The words, quoted for a POSIX shell in the folder that holds the files. */
export function commandLine(names, settings) {
  const { format, ...writing } = settings.writing
  // A page is not told folders, and two files of one name must lie in different ones.
  const inputs = names[0] === names[1] ? [`A/${names[0]}`, `B/${names[1]}`] : names
  const words = [
    settings.operation,
    ...inputs.map(asPath),
    ...flagsOf(settings.reading),
    ...flagsOf(settings.matching),
    ...(format ? ['-o', asPath(outputName(names, settings)), ...flagsOf(writing)] : []),
  ]
  return ['pointset', ...words.map(quote)]
}

function flagsOf(options) {
  return Object.entries(options).flatMap(([name, value]) => {
    const flag = `--${FLAGS[name] ?? name}`
    if (value === undefined) return []
    return value === true ? [flag] : [flag, SPELLINGS.get(value) ?? String(value)]
  })
}

/** Quotes do not stop a name from being taken for a flag. */
function asPath(name) {
  return name.startsWith('-') ? `./${name}` : name
}

function quote(word) {
  return /^[\w.,:/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
}
