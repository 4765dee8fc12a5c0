import type { NumberArray, TypedArray } from '../core/values/arrays.js'

export const formats = [
  'ply',
  'stl',
  'obj',
  'pcd',
  'las',
  'laz',
  'xyz',
  'pts',
  'csv',
  'tsv',
  'txt',
] as const

/** A file format, named by its usual extension. */
export type Format = (typeof formats)[number]

/** A value of `itemSize` numbers for every point, in the points' order. */
export interface Attribute {
  array: TypedArray
  itemSize: number
  /**
   * The value in `array` that means "not measured", if a LAS file declares one for this field. It is
   * a bigint where `array` holds bigints.
   */
  noData?: number | bigint
}

/** Polygons, in file order: face `f` is `indices` from `offsets[f]` up to `offsets[f + 1]`. */
export interface Faces {
  indices: Uint32Array
  offsets: Uint32Array
}

/**
 * The points of a file, in file order. A cloud also remembers the file that it came from, so that
 * writing it loses nothing. `select` and `{ ...cloud }` pass that on; `structuredClone` does not.
 */
export interface Cloud {
  /** Flat xyz: float32 where the file stores binary float32, else float64. */
  positions: Float32Array | Float64Array
  count: number
  format: Format
  /** Everything else that is stored per point, under the file's own names. */
  attributes: Record<string, Attribute>
  faces?: Faces
  /** Present if the file gives x and y as longitude and latitude, in degrees. */
  inDegrees?: true
}

/** A `Cloud`, or one built by hand. The length of `positions` says how many points there are. */
export interface CloudLike {
  positions: NumberArray | readonly number[]
  count?: number
  format?: Format
  attributes?: Record<string, Attribute>
  faces?: { indices: ArrayLike<number>; offsets: ArrayLike<number> }
}

/** How to read a file. Each setting is found from the bytes if it is left out. */
export interface ReadOptions {
  format?: Format
  /**
   * The file's name. Its extension tells the format, unless the bytes have a signature that does.
   * Warnings about the cloud use this name.
   */
  name?: string
  /** A table's x, y and maybe z columns: names from its header, or numbers counted from 1. */
  columns?: readonly (string | number)[]
  /** The character between a table's cells. A space stands for any run of spaces and tabs. */
  delimiter?: string
  /** A table's decimal mark. The other mark may then group thousands. */
  decimal?: '.' | ','
  /**
   * How LAS coordinates and scaled extra bytes are computed. The default, `decimal`, gives the number
   * that their decimal text parses to. `product` gives `X * scale + offset`, as laspy and PDAL do.
   */
  lasCoordinates?: 'decimal' | 'product'
  /** In a browser, the address of laz-perf's `laz-perf.wasm`. By default, beside the page. */
  lazWasmUrl?: string | URL
  /** Told of anything doubtful that did not stop the reading. */
  onWarning?: (message: string) => void
}

/** How to write a file. */
export interface WriteOptions {
  /** By default, the cloud's own format, or LAS for a cloud that was read from LAZ. */
  format?: Format
  /** For PLY, STL and PCD, which alone has `compressed`. By default as read, or else `binary`. */
  encoding?: 'ascii' | 'binary' | 'compressed'
  /** For LAS: allows rounding every coordinate to a multiple of this step. */
  scale?: number
  /**
   * For PLY and PCD: the type of the coordinates. `single` allows rounding them to float32, and
   * warns if points merge. By default the file's own type, or else one that holds them.
   */
  precision?: 'single' | 'double'
  /**
   * For PLY, PCD and PTS. The default, `auto`, turns colours into the bytes that other programs
   * expect. `as-read` keeps 16-bit and fractional colours as they are.
   */
  colors?: 'auto' | 'as-read'
  /** Told of anything that the file could not hold. */
  onWarning?: (message: string) => void
}
