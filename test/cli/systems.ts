import { pack, vlr } from '../io/files.js'

/** A LAS record that names a projected coordinate system, or a geographic one, by its EPSG code. */
export function geoKeys(code, isGeographic = false) {
  const [model, key] = isGeographic ? [2, 2048] : [1, 3072]
  return vlr('LASF_Projection', 34735, pack('H', 1, 1, 0, 2, 1024, 0, 1, model, key, 0, 1, code))
}
