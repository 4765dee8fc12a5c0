import { type CloudLike, writeCloud } from 'pointset/io'
import { sampleMesh, sampleScan, sampleStrips } from '../demo/sample.js'

function fileOf(stem: string, format: 'ply' | 'stl', cloud: CloudLike): File {
  return new File([writeCloud(cloud, { format })], `${stem}.${format}`)
}

/** For each entry of the samples menu, a function that generates its files. */
export const SAMPLES: Record<string, () => File[]> = {
  scan: () => [fileOf('scan', 'ply', { positions: sampleScan() })],
  strips: () =>
    sampleStrips().map((positions, i) => fileOf(['west', 'east'][i], 'ply', { positions })),
  mesh: () => [fileOf('ring', 'stl', sampleMesh())],
}
