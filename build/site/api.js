/** A TypeDoc plugin that shows the API as users see it: whole classes, with no internal bases. */

import { Converter, DeclarationReflection, ReflectionFlag, ReflectionKind } from 'typedoc'

export function load(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const variable of project.getReflectionsByKind(ReflectionKind.Variable)) {
      mergeIntoClass(project, variable)
    }
  })
  app.converter.on(Converter.EVENT_END, ({ project }) => hideInternalBases(project))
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
  for (const { name, type, signatures, comment } of staticSide.children ?? []) {
    const method = addMember(name, ReflectionKind.Method, signatures ?? type.declaration.signatures)
    method.signatures[0].comment ??= comment
    method.setFlag(ReflectionFlag.Static)
  }
  addMember('constructor', ReflectionKind.Constructor, staticSide.signatures)
  for (const signature of staticSide.signatures) signature.name = variable.name
  staticSide.signatures[0].comment ??= variable.comment
  project.removeReflection(variable)
}

/** Removes "Hierarchy" and "Inherited from" where they would name a type that users cannot import. */
function hideInternalBases(project) {
  const isUnlisted = (type) => type?.type === 'reference' && !type.reflection
  const isInternal = (type) => isUnlisted(type) && type.package === project.packageName
  for (const reflection of Object.values(project.reflections)) {
    if (isUnlisted(reflection.inheritedFrom)) reflection.inheritedFrom = undefined
    if (isUnlisted(reflection.overwrites)) reflection.overwrites = undefined
    if (reflection.extendedTypes?.some(isInternal)) reflection.typeHierarchy = undefined
  }
}
