/** The coordinate reference system that a LAS file states, as WKT or as GeoTIFF keys. */

import { quote } from '../../errors.js'
import { decodeText } from '../bytes/text.js'
import { systemOfKeys } from './geotiff.js'
import { allRecords, BIT, type Header } from './header.js'
import type { Vlr } from './vlr.js'
import { type Definition, type StatedSystem, systemOfWkt } from './wkt.js'

export interface CoordinateSystem extends Omit<StatedSystem, 'title'> {
  /** One line that names the system in messages. */
  name: string
}

const WKT_RECORD = 2112

export const isWkt = ({ user, id }: Vlr): boolean =>
  id === WKT_RECORD && (user === 'LASF_Projection' || user === 'liblas')
export const isProjection = (record: Vlr) => record.user === 'LASF_Projection' || isWkt(record)

/** Reads a file's system. If it has both WKT and keys, a bit in the header says which to use. */
export function readSystem(header: Header): CoordinateSystem | undefined {
  const records = allRecords(header).filter(isProjection)
  const text = records.find(isWkt)?.payload
  const wkt = text && systemOfWkt(decodeText(text).replace(/\0.*/s, ''))
  const keys = systemOfKeys((id) => records.find((record) => record.id === id)?.payload)
  const stated = header.globalEncoding & BIT.wkt ? (wkt ?? keys) : (keys ?? wkt)
  if (!stated) return undefined
  const { isGeographic, horizontal, vertical } = stated
  return { name: nameOf(stated), isGeographic, horizontal, vertical }
}

function nameOf({ title, horizontal, vertical }: StatedSystem): string {
  const codes = [horizontal, vertical].flatMap((part) => part?.code ?? []).join('+')
  const line = title
    ?.replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, 100)
  if (codes) return line ? `${line} (EPSG:${codes})` : `EPSG:${codes}`
  return line || 'an unnamed system'
}

export function sameSystem(a: CoordinateSystem, b: CoordinateSystem): boolean {
  return differenceOf(a, b) === undefined
}

/**
 * Describes the first difference between two systems, or returns undefined if there is none. Heights
 * are compared only if both systems state them.
 */
export function differenceOf(a: CoordinateSystem, b: CoordinateSystem): string | undefined {
  return (
    firstDifference(a.horizontal, b.horizontal, '') ??
    (a.vertical && b.vertical && firstDifference(a.vertical, b.vertical, 'vertical '))
  )
}

/** EPSG codes decide if both have one. Otherwise every term of the definitions must agree. */
function firstDifference(a: Definition, b: Definition, prefix: string): string | undefined {
  if (a.code && b.code) return a.code === b.code ? undefined : `the ${prefix}EPSG codes differ`
  if (a.form !== b.form) return 'one is WKT and the other GeoTIFF keys, so they may yet be the same'
  const [own, other] = [new Map(a.terms), new Map(b.terms)]
  const term = [...own.keys(), ...other.keys()].find((name) => own.get(name) !== other.get(name))
  if (term === undefined) return undefined
  const [first, second] = [own.get(term), other.get(term)].map((value) =>
    value === undefined ? 'not stated' : quote(value),
  )
  return `the ${prefix}${term} is ${first} in one and ${second} in the other`
}
