import { dedupeIndices, PointSet } from 'pointset'
import { readCloud, writeCloud } from 'pointset/io'

/** Uses the core and every writable kind of format, in whatever page or worker imports this. */
async function probe() {
  const positions = Float32Array.from({ length: 3000 }, (_, i) => i % 300)
  const counts = [
    PointSet.from(positions).size,
    dedupeIndices(positions, { tolerance: 6 }).index.length,
  ]
  for (const format of ['ply', 'pcd', 'obj', 'csv', 'las']) {
    const cloud = await readCloud(
      writeCloud({ positions }, { format, ...(format === 'las' && { scale: 1 }) }),
    )
    counts.push(dedupeIndices(cloud.positions).index.length)
  }
  counts.push((await readCloud(new TextEncoder().encode('"x","y","a, b"\n1,2,"c, d"\n'))).count)
  const emptyModule = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0)
  const hasWebAssembly = await WebAssembly.compile(emptyModule).then(
    () => true,
    () => false,
  )
  return { counts, hasWebAssembly }
}

// Run as the page's or the worker's own code, which its content security policy binds.
const result = probe().catch(String)
if (globalThis.document) globalThis.probeResult = result
else result.then(postMessage)
