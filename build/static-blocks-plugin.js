/**
 * Rewrites each `static { }` block of a class, which React Native's Babel preset refuses, as a
 * private static field. The field's value is computed at the same moment, and with the same `this`.
 */

/** The first static block in a syntax tree, if it has one. */
function findStaticBlock(node) {
  if (typeof node !== 'object' || node === null) return undefined
  if (node.type === 'StaticBlock') return node
  for (const child of Object.values(node)) {
    const block = findStaticBlock(child)
    if (block) return block
  }
}

export const withoutStaticBlocks = () => ({
  name: 'without-static-blocks',
  generateBundle(_, bundle) {
    // An edit moves all that follows it, so the code is parsed again for each block.
    const rewrite = (code, count) => {
      const block = code.includes('static {') && findStaticBlock(this.parse(code))
      if (!block) return code
      const body = code.slice(block.start + 'static '.length, block.end)
      const field = `static #block${count} = (() => ${body})();`
      return rewrite(code.slice(0, block.start) + field + code.slice(block.end), count + 1)
    }
    for (const chunk of Object.values(bundle)) {
      if (chunk.type === 'chunk') chunk.code = rewrite(chunk.code, 0)
    }
  },
})
