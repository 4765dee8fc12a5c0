/** Adapts TypeDoc to this project: the manual's pages, and the collections that are not `class`es. */

import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import {
  Converter,
  DeclarationReflection,
  KindRouter,
  PageEvent,
  ReflectionFlag,
  ReflectionKind,
} from 'typedoc'

export function load(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const variable of project.getReflectionsByKind(ReflectionKind.Variable)) {
      mergeIntoClass(project, variable)
    }
    arrangeManual(project)
  })
  app.converter.on(Converter.EVENT_END, ({ project }) => hideInternalBases(project))
  app.renderer.defineRouter('manual', ManualRouter)
  // TypeDoc writes a navigation link as it is given, which is right only for the top folder.
  app.renderer.on(PageEvent.END, (page) => {
    for (const link of Object.values(app.options.getValue('navigationLinks'))) {
      const relative = app.renderer.router.baseRelativeUrl(page.model, link)
      page.contents = page.contents.replaceAll(`href="${link}"`, `href="${relative}"`)
    }
  })
}

const fileNameOf = (page) => basename(page.project.files.getReflectionPath(page))

/** Names each page of the manual after its Markdown file, so that a new title breaks no link. */
class ManualRouter extends KindRouter {
  getIdealBaseName(reflection) {
    if (!reflection.isDocument()) return super.getIdealBaseName(reflection)
    return `manual/${basename(fileNameOf(reflection), '.md')}`
  }
}

/** Titles each page by its first heading, and orders the pages as the README's last links do. */
function arrangeManual(project) {
  const readme = readFileSync('README.md', 'utf8')
  const placeOf = (page) => {
    const place = readme.lastIndexOf(`/${fileNameOf(page)})`)
    return place < 0 ? readme.length : place
  }
  for (const page of project.documents) {
    const text = page.content.map((part) => part.text).join('')
    page.name = /^# (.+)/.exec(text)?.[1].replaceAll('`', '') ?? page.name
  }
  const pages = project.documents.sort((a, b) => placeOf(a) - placeOf(b))
  project.childrenIncludingDocuments = [...pages, ...project.children]
}

/**
 * Some collections are declared as an interface and a constant of the same name, because a class's
 * constructor cannot have type parameters of its own. Users see one class, so the reference does too.
 */
function mergeIntoClass(project, variable) {
  const staticSide = variable.type?.declaration
  const target = variable.parent.children.find(
    ({ name, kind }) => name === variable.name && kind === ReflectionKind.Interface,
  )
  if (!target || !staticSide?.signatures) return
  target.kind = ReflectionKind.Class

  const addMember = (name, kind, signatures) => {
    const member = new DeclarationReflection(name, kind, target)
    member.signatures = signatures
    for (const signature of signatures) Object.assign(signature, { parent: member, name })
    project.registerReflection(member)
    target.addChild(member)
    return member
  }
  for (const { name, type, signatures } of staticSide.children ?? []) {
    const method = addMember(name, ReflectionKind.Method, signatures ?? type.declaration.signatures)
    method.setFlag(ReflectionFlag.Static)
  }
  addMember('constructor', ReflectionKind.Constructor, staticSide.signatures)
  for (const signature of staticSide.signatures) signature.name = variable.name
  staticSide.signatures[0].comment ??= variable.comment
  project.removeReflection(variable)
}

/** Removes "Hierarchy" and "Inherited from" where they would name a class that users cannot import. */
function hideInternalBases(project) {
  const isInternal = (type) => type?.type === 'reference' && !type.reflection
  for (const reflection of Object.values(project.reflections)) {
    if (isInternal(reflection.inheritedFrom)) reflection.inheritedFrom = undefined
    if (isInternal(reflection.overwrites)) reflection.overwrites = undefined
    const bases = reflection.extendedTypes
    if (bases?.every((base) => isInternal(base) && base.package === project.packageName)) {
      reflection.typeHierarchy = undefined
    }
  }
}
