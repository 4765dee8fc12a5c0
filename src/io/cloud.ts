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

/** Data that is stored for every point: `itemSize` numbers per point, in the points' order. */
export interface Attribute {
  array: TypedArray
  itemSize: number
  /**
   * The value in `array` that means "not measured", if a LAS file declares one for this field. It
   * is a bigint where `array` holds bigints.
   */
  noData?: number | bigint
}

/**
 * Polygons in file order. The vertices of face `f` are `indices[offsets[f]]` up to, but not
 * including, `indices[offsets[f + 1]]`.
 */
export interface Faces {
  indices: Uint32Array
  offsets: Uint32Array
}

/**
 * The points of a file, in file order. A cloud also keeps a hidden link to that file, so that
 * `writeCloud` loses nothing. `select` and `{ ...cloud }` keep the link; `structuredClone` does
 * not.
 */
export interface Cloud {
  /** x, y and z of each point in turn. It is float32 if the file stores binary float32. */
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

/** Options for `readCloud`. The format and a table's layout are detected if they are left out. */
export interface ReadOptions {
  format?: Format
  /**
   * The file's name. Its extension sets the format, unless the bytes start with a signature.
   * Warnings about the cloud use this name.
   */
  name?: string
  /** A table's x, y and optional z columns, as names from its header or numbers counted from 1. */
  columns?: readonly (string | number)[]
  /** A name for each of a table's columns. The table is read as if its header had these names. */
  names?: readonly string[]
  /** The character between a table's cells. A space stands for any run of spaces and tabs. */
  delimiter?: string
  /** A table's decimal mark. If it is set, the other mark may separate thousands. */
  decimal?: '.' | ','
  /**
   * How LAS coordinates and scaled extra bytes are computed. The default, `decimal`, gives the
   * number that their decimal text parses to. `product` gives `X * scale + offset`, as laspy and
   * PDAL do.
   */
  lasCoordinates?: 'decimal' | 'product'
  /**
   * The URL of laz-perf's `laz-perf.wasm`, or on Node its path. A browser looks beside the page by
   * default, and Node looks in the laz-perf package.
   */
  lazWasmUrl?: string | URL
  /** Called with a message for each problem that did not stop the file from being read. */
  onWarning?: (message: string) => void
}

/** Options for `writeCloud`. */
export interface WriteOptions {
  /** By default, the cloud's own format, or LAS for a cloud that was read from LAZ. */
  format?: Format
  /**
   * The encoding of a PLY, STL or PCD file. Only PCD can be `compressed`. The default is the
   * encoding that was read, or `binary` for a cloud from another format.
   */
  encoding?: 'ascii' | 'binary' | 'compressed'
  /** For LAS: allows rounding every coordinate to a multiple of this step. */
  scale?: number
  /**
   * For PLY and PCD: the type of the coordinates. `single` allows rounding them to float32, and
   * warns if points merge. The default is the file's own type, or else a type that holds them
   * exactly.
   */
  precision?: 'single' | 'double'
  /**
   * For PLY, PCD and PTS. The default, `auto`, turns colours into the bytes that other programs
   * expect. `as-read` keeps 16-bit and fractional colours as they are.
   */
  colors?: 'auto' | 'as-read'
  /** Called with a message when something is left out of the file, or is changed to fit it. */
  onWarning?: (message: string) => void
}
