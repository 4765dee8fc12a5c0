import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import { expect, test } from 'vitest'

test('the formats bundle for a browser and run without Node', async () => {
  const { outputFiles } = await build({
    entryPoints: ['src/io/index.ts'],
    bundle: true,
    write: false,
    platform: 'browser',
    format: 'iife',
    globalName: 'io',
    // Small clouds never reach the kernel, which only the project's own build can compile.
    plugins: [
      {
        name: 'no kernel',
        setup(bundler) {
          bundler.onResolve({ filter: /^virtual:/ }, ({ path }) => ({ path, namespace: 'empty' }))
          bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({
            contents: 'module.exports = {}',
          }))
        },
      },
    ],
  })
  const script = `${outputFiles[0].text}
    io.readCloud(new TextEncoder().encode('x,y,"a ""b"""\\n1,2,3\\n'))
      .then((cloud) => new TextDecoder().decode(io.writeCloud(cloud, { format: 'tsv' })))`
  const text = await runInNewContext(script, { TextEncoder, TextDecoder })
  expect(text).toBe('x\ty\tz\t"a ""b"""\n1\t2\t0\t3\n')
})
