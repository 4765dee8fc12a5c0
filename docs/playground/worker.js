/** Holds the cloud and does all the work on it, so that the page stays responsive. */

import { dedupeIndices } from 'pointset'
import { readCloud, select, writeCloud } from 'pointset/io'
import { sampleScan } from '../demo/sample.js'
import { fitToView } from './fit.js'

let cloud
let remap
let shown

const tasks = {
  async open({ file }, onWarning) {
    const bytes = file
      ? new Uint8Array(await file.arrayBuffer())
      : writeCloud({ positions: sampleScan() }, { format: 'ply' })
    cloud = await readCloud(bytes, { onWarning })
    const { points, extent, index } = fitToView(cloud.positions)
    shown = index
    return { points, extent }
  },

  dedupe({ tolerance }) {
    const start = performance.now()
    remap = dedupeIndices(cloud.positions, { tolerance })
    const time = performance.now() - start
    const isKept = Uint8Array.from(shown, (i) => remap.index[remap.inverse[i]] === i)
    return { read: cloud.count, kept: remap.index.length, time, isKept }
  },

  write(_, onWarning) {
    const format = cloud.format === 'laz' ? 'las' : cloud.format
    const welded = cloud.faces ? { ...cloud, faces: weldFaces(cloud.faces) } : cloud
    return { format, bytes: writeCloud(select(welded, remap.index), { format, onWarning }) }
  },
}

/** Moves each corner to its kept point, and leaves out the faces that collapse. */
function weldFaces(faces) {
  const indices = []
  const offsets = [0]
  for (let face = 0; face + 1 < faces.offsets.length; face++) {
    const corners = faces.indices
      .subarray(faces.offsets[face], faces.offsets[face + 1])
      .map((corner) => remap.index[remap.inverse[corner]])
      .filter((corner, i, all) => corner !== all.at(i - 1))
    if (new Set(corners).size >= 3) offsets.push(indices.push(...corners))
  }
  return { indices: Uint32Array.from(indices), offsets: Uint32Array.from(offsets) }
}

self.onmessage = async ({ data: { task, input }, ports: [port] }) => {
  const warnings = []
  try {
    port.postMessage({ result: await tasks[task](input, (text) => warnings.push(text)), warnings })
  } catch (error) {
    port.postMessage({ error: error.message })
  }
}
