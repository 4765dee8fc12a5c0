import { writeCloud } from 'pointset/io'
import { sampleMesh, sampleScan, sampleStrips } from '../demo/sample.js'

const fileOf = (name, cloud) => new File([writeCloud(cloud, { format: name.split('.')[1] })], name)

/** Each sample's files, made when it is chosen. */
export const SAMPLES = {
  scan: () => [fileOf('scan.ply', { positions: sampleScan() })],
  strips: () =>
    sampleStrips().map((positions, i) => fileOf(['west.ply', 'east.ply'][i], { positions })),
  mesh: () => [fileOf('ring.stl', sampleMesh())],
}
