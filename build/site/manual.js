/** A TypeDoc plugin for the manual's pages: their titles, addresses, order and rank in a search. */

import { basename, dirname } from 'node:path'
import {
  Application,
  Converter,
  DocumentReflection,
  IndexEvent,
  JSX,
  KindRouter,
  PageEvent,
  ReflectionKind,
  Slugger,
} from 'typedoc'

/** The parts of the sidebar, by folder. A search multiplies the score of a match by `boost`. */
const PARTS = {
  guide: { category: 'Guide', boost: 24 },
  reference: { category: 'Reference', boost: 8 },
  contributing: { category: 'Contributing', boost: 1 },
}

/**
 * The boosts within the API, where any other kind has 1. TypeDoc also puts an exact name far ahead.
 * An option such as `tolerance` is a property of many types, which would fill the list.
 */
const API_BOOSTS = {
  [ReflectionKind.Class]: 4,
  [ReflectionKind.Function]: 3,
  [ReflectionKind.Property]: 0.2,
  [ReflectionKind.Accessor]: 0.2,
}

/** Where the site puts the pages that the repository keeps at its root. */
const ROOT_PAGES = { 'README.md': 'guide/overview', 'CONTRIBUTING.md': 'contributing/index' }

const PLAYGROUND = 'playground/index.html'

export function load(app) {
  app.on(Application.EVENT_BOOTSTRAP_END, () => {
    app.options.setValue('markdownItLoader', (markdown) => {
      markdown.use(keepCodeInHeadings).use(labelCells)
    })
  })
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const page of project.documents) describe(page)
    // TypeDoc would copy the playground's source. The built one has the same address, from here.
    for (const part of project.readme) if (part.text === PLAYGROUND) part.kind = 'text'
  })
  app.renderer.defineRouter('manual', ManualRouter)
  app.renderer.hooks.on('content.end', linkToNextPage)
  app.renderer.on(IndexEvent.PREPARE_INDEX, ({ searchResults }) => {
    for (const result of searchResults) result.relevanceBoost ??= API_BOOSTS[result.kind]
  })
  // TypeDoc writes a navigation link as it is given, which is right only for the top folder.
  app.renderer.on(PageEvent.END, (page) => {
    const link = app.renderer.router.baseRelativeUrl(page.model, PLAYGROUND)
    page.contents = page.contents.replaceAll(`href="${PLAYGROUND}"`, `href="${link}"`)
  })
}

/** TypeDoc makes a heading's anchor and menu entry from its text tokens, which inline code lacks. */
function keepCodeInHeadings(markdown) {
  markdown.core.ruler.push('code-as-text', ({ tokens }) => {
    for (const token of tokens.flatMap(({ children }) => children ?? [])) {
      if (token.type === 'code_inline') token.children = [{ type: 'text', content: token.content }]
    }
  })
}

/** Gives each cell of a table its column's heading, which style.css shows on a narrow screen. */
function labelCells(markdown) {
  markdown.core.ruler.push('label-cells', ({ tokens }) => {
    let headings = []
    let column = 0
    for (const [i, token] of tokens.entries()) {
      if (token.type === 'table_open') headings = []
      if (token.type === 'tr_open') column = 0
      if (token.type === 'th_open') headings.push(tokens[i + 1].content.replaceAll('`', ''))
      if (token.type === 'td_open') token.attrSet('data-heading', headings[column++])
    }
  })
}

/** Ends a page of the guide with a link to the page that follows it in typedoc.json. */
function linkToNextPage({ page: { model, project }, urlTo }) {
  if (model.frontmatter?.category !== PARTS.guide.category) return undefined
  const next = project.documents[project.documents.indexOf(model) + 1]
  const attributes = { class: 'next-page', rel: 'next', href: urlTo(next) }
  return JSX.createElement('a', attributes, `Next: ${next.name}`)
}

/** A page's address follows its Markdown file, so that a new title breaks no link. */
function addressOf(page) {
  const file = page.project.files.getReflectionPath(page)
  return ROOT_PAGES[basename(file)] ?? `${basename(dirname(file))}/${basename(file, '.md')}`
}

/** Splits a page at its headings. The first section is the title and the text that follows it. */
function sectionsOf(page) {
  // A link's address is no part of the text, and a `#` in a block of code starts no heading.
  const textOf = ({ kind, text }) =>
    kind === 'relative-link' ? '' : kind === 'code' ? text.replace(/^#/gm, '') : text
  const sections = page.content
    .map(textOf)
    .join('')
    .matchAll(/^#+ (.*)((?:\n(?!#+ ).*)*)/gm)
  return Array.from(sections, ([, title, text]) => ({ title: title.replaceAll('`', ''), text }))
}

function describe(page) {
  const { category, boost } = PARTS[dirname(addressOf(page))]
  const [{ title }] = sectionsOf(page)
  page.name = title === page.project.name ? 'Overview' : title
  page.frontmatter.category = category
  page.relevanceBoost = boost
}

/** Also gives each section of a page an address, which makes it a search result of its own. */
class ManualRouter extends KindRouter {
  getIdealBaseName(reflection) {
    return reflection.isDocument() ? addressOf(reflection) : super.getIdealBaseName(reflection)
  }

  buildPages(project) {
    const pages = super.buildPages(project)
    for (const page of project.documents) {
      const slugger = new Slugger(this.sluggerConfiguration)
      const sections = sectionsOf(page).map((part) => ({ ...part, id: slugger.slug(part.title) }))
      for (const { title, text, id } of sections.slice(1)) {
        const section = new DocumentReflection(title, page, [{ kind: 'text', text }], {})
        section.relevanceBoost = page.relevanceBoost / 2
        this.fullUrls.set(section, `${this.getFullUrl(page)}#${id}`)
      }
    }
    return pages
  }
}
