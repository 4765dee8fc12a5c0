/**
 * A TypeDoc plugin that links the names of exported classes and functions to their reference. On each
 * page it links a name's first mention in the text, and its first import in a program.
 */

import { PageEvent, ReflectionKind, RendererEvent } from 'typedoc'

/** Matches inline code. It also matches links, headings and programs, to skip the code in them. */
const INLINE_CODE = /<(a|h\d|pre)\b.*?<\/\1>|<code>(.*?)<\/code>/gs
/** A whole word that is no member, as in `a.union`, and no part of a flag or of a file's name. */
const NAME = /(?<![\w./-])\w+/g
/** What follows a function's name in a call. `union(other: Keys)` is a declaration, and no call. */
const ARGUMENTS = /^\((?!\w+:)/
/** An import from this package, in a highlighted program, where each name has its own element. */
const IMPORT = />import<(?:(?!>import<).)*?>&#39;pointset\b/g
const IMPORTED_NAME = /(?<=>)\w+(?=<)/g
/** On these pages, `dedupe` by itself is the command. */
const COMMAND_PAGES = ['reference/command.html', 'reference/surveys.html']

export function load({ renderer }) {
  let exported
  let ambiguousNames
  renderer.on(RendererEvent.BEGIN, ({ project }) => {
    const byName = (kinds) =>
      new Map(project.getReflectionsByKind(kinds).map((found) => [found.name, found]))
    exported = byName(ReflectionKind.Class | ReflectionKind.Function)
    ambiguousNames = byName(ReflectionKind.Method | ReflectionKind.Parameter)
  })

  /** Returns a function that turns an exported name into a link, the first time that it gets it. */
  function firstLinker(page) {
    const unlinked = new Map(exported)
    return (name) => {
      const target = unlinked.get(name)
      if (!target || target === page.model) return name
      unlinked.delete(name)
      return `<a href="${renderer.router.relativeUrl(page.model, target)}">${name}</a>`
    }
  }

  function linkText(page) {
    const link = firstLinker(page)
    // Outside a call, a function's name may be that of a method, a parameter or a command.
    const isMention = (name, at, code) =>
      exported.get(name)?.kind === ReflectionKind.Class ||
      ARGUMENTS.test(code.slice(at + name.length)) ||
      (code === name && !ambiguousNames.has(name) && !COMMAND_PAGES.includes(page.url))
    const linkMention = (name, at, code) => (isMention(name, at, code) ? link(name) : name)
    page.contents = page.contents.replace(INLINE_CODE, (html, skippedTag, code) =>
      skippedTag ? html : `<code>${code.replace(NAME, linkMention)}</code>`,
    )
  }

  function linkImports(page) {
    const link = firstLinker(page)
    page.contents = page.contents.replace(IMPORT, (html) => html.replace(IMPORTED_NAME, link))
  }

  renderer.on(PageEvent.END, linkText)
  renderer.on(PageEvent.END, linkImports)
}
