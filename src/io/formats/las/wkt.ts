/** Reads a coordinate system from well-known text (WKT), in version 1 or 2. */

/** A coordinate system as one record of a file states it. */
export interface StatedSystem {
  title?: string
  /** Whether x and y are angles. */
  isGeographic: boolean
  horizontal: Definition
  /** Absent if the file does not say what z is measured from. */
  vertical?: Definition
}

export interface Definition {
  /** The EPSG code, if there is one. */
  code?: number
  form: 'wkt' | 'geotiff'
  /**
   * Every setting that affects coordinates, normalised so that different programs' WKT compares
   * equal.
   */
  terms: [name: string, value: string][]
}

/** One node of WKT, such as `KEYWORD["name", 1, CHILD[...]]`. */
interface WktNode {
  keyword: string
  values: string[]
  children: WktNode[]
  /** Its text, from the keyword to the closing bracket. */
  text: string
}

const HORIZONTAL = /^(PROJ|GEO[GDC]|LOCAL_|ENG)\w*C(R?S)$/
const VERTICAL = /^VERT\w*C(R?S)$/

/** Lists every node of the text, each before its children. */
function parseWkt(wkt: string): WktNode[] {
  const nodes: WktNode[] = []
  const open: { node: WktNode; start: number }[] = []
  for (const match of wkt.matchAll(/"((?:[^"]|"")*)"|([^\s,"[\]()]+)(\s*[[(])?|[\])]/g)) {
    const [token, quoted, word, bracket] = match
    const parent = open.at(-1)
    if (bracket) {
      const node = { keyword: word.toUpperCase(), values: [], children: [], text: '' }
      nodes.push(node)
      parent?.node.children.push(node)
      open.push({ node, start: match.index })
    } else if (token !== ']' && token !== ')') {
      parent?.node.values.push(quoted ?? word)
    } else if (parent) {
      parent.node.text = wkt.slice(parent.start, match.index)
      open.pop()
    }
  }
  return nodes
}

export function systemOfWkt(wkt: string): StatedSystem | undefined {
  const nodes = parseWkt(wkt)
  const plane = nodes.find(({ keyword }) => HORIZONTAL.test(keyword))
  if (!plane) {
    const title = wkt.replace(/^[\s"']+|[\s"']+$/g, '')
    if (title === '') return undefined
    return { title, isGeographic: false, horizontal: { form: 'wkt', terms: [['text', title]] } }
  }
  const height = nodes.find(({ keyword }) => VERTICAL.test(keyword))
  const isEllipsoidal = plane.children.some(
    ({ keyword, values }) => keyword === 'CS' && /^ellipsoidal$/i.test(values[0]),
  )
  return {
    title: nodes[0].values[0] ?? plane.values[0],
    isGeographic: plane.keyword.startsWith('GEOG') || isEllipsoidal,
    horizontal: definitionOf(plane),
    vertical: height && definitionOf(height),
  }
}

function definitionOf(system: WktNode): Definition {
  const { children, values, text } = system
  const id = children.find(
    ({ keyword, values }) => /^(AUTHORITY|ID)$/.test(keyword) && /^EPSG$/i.test(values[0]),
  )
  const terms = parseWkt(text).flatMap(termsOf)
  // WKT 2 may give the unit with each axis. Deeper units belong to parameters, not to coordinates.
  const axes = children.filter(({ keyword }) => keyword === 'AXIS')
  const unit = [...children, ...axes.flatMap((axis) => axis.children)].find(({ keyword }) =>
    keyword.endsWith('UNIT'),
  )
  if (unit) terms.push(['unit', plainNumber(unit.values[1])])
  const reversed = axes.flatMap((axis) => /^(west|south|down)$/i.exec(axis.values[1])?.[0] ?? [])
  if (reversed.length > 0) terms.push(['axis direction', reversed.sort().join().toLowerCase()])
  // A local or vertical system is not tied to an ellipsoid, so only its name tells it from others.
  if (!terms.some(([name]) => name === 'ellipsoid')) terms.push(['name', plainWords(values[0])])
  return { code: Number(id?.values[1]) || undefined, form: 'wkt', terms }
}

/** Maps the names that WKT 2 gives the common parameters to their names in WKT 1. */
const PARAMETER_NAMES = new Map([
  ['longitude of natural origin', 'central meridian'],
  ['longitude of false origin', 'central meridian'],
  ['latitude of natural origin', 'latitude of origin'],
  ['latitude of false origin', 'latitude of origin'],
  ['scale factor at natural origin', 'scale factor'],
  ['easting at false origin', 'false easting'],
  ['northing at false origin', 'false northing'],
  ['latitude of 1st standard parallel', 'standard parallel 1'],
  ['latitude of 2nd standard parallel', 'standard parallel 2'],
])

/** Returns the terms that one node defines. A value that equals the default gives no term. */
function termsOf({ keyword, values }: WktNode): Definition['terms'] {
  const name = plainWords(values[0])
  const numbers = values.slice(1).map(plainNumber).join(' ')
  if (/DATUM$|^ENSEMBLE$/.test(keyword)) {
    const datum = name.replace(/^d | ensemble$/g, '').replace('world geodetic system', 'wgs')
    return /^(unknown|unnamed|$)/.test(datum) ? [] : [['datum', datum]]
  }
  switch (keyword) {
    case 'SPHEROID':
    case 'ELLIPSOID':
      return [['ellipsoid', numbers]]
    case 'PRIMEM':
      return numbers === '0' ? [] : [['prime meridian', numbers]]
    case 'TOWGS84':
      return values.some(Number) ? [['shift to WGS 84', values.map(plainNumber).join(' ')]] : []
    case 'PROJECTION':
    case 'METHOD':
      return [['projection', name]]
    case 'PARAMETER':
      return [[PARAMETER_NAMES.get(name) ?? name.slice(0, 40), numbers]]
    case 'EXTENSION':
      return [['extension', values.join(' ')]]
    default:
      return []
  }
}

const plainWords = (text = ''): string =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()

/** Programs print the same constant with 15, 16 or 17 digits, so only the first 12 count. */
const plainNumber = (text: string): string => `${Number(Number(text).toPrecision(12))}`
