/**
 * Lets a user's bundler drop any unused part of the core, although the core is one file.
 *
 * Bundlers keep a class that has a static field or a method named by a symbol, and most results of
 * calls, in case making them has a side effect. Nothing at the top level of the core has one that
 * matters unless its value is used. So each such value is wrapped in a call that is marked as pure.
 */

/** Values that every bundler can drop as they are. */
const PLAIN = ['Literal', 'ArrowFunctionExpression', 'Identifier']

export const droppable = (chunkName) => ({
  name: 'droppable',
  generateBundle(_, bundle) {
    const chunk = Object.values(bundle).find(({ name }) => name === chunkName)
    const declarators = this.parse(chunk.code).body.flatMap(({ declarations = [] }) => declarations)
    let { code } = chunk
    // Going backwards leaves the earlier offsets true.
    for (const { id, init } of declarators.reverse()) {
      if (!init || PLAIN.includes(init.type)) continue
      let value = code.slice(init.start, init.end)
      // A class takes its variable's name only if it is assigned directly.
      if (init.type === 'ClassExpression' && !init.id)
        value = value.replace('class', `class ${id.name}`)
      // Babel loses the private members of a class that is the whole body of an arrow function.
      const call = `/* @__PURE__ */ (() => { return ${value} })()`
      code = code.slice(0, init.start) + call + code.slice(init.end)
    }
    chunk.code = code
  },
})
