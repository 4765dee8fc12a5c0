/** Tables in Markdown, as rows of cells. The first row is the header. */

export function markdownTable([header, ...rows]) {
  const line = (cells) => `| ${cells.join(' | ')} |`
  return [line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n')
}

/** Splits a page around the first table in the section that has this heading. */
function aroundTable(page, heading) {
  const parts = page.match(
    new RegExp(`^(.*?\\n#+ ${heading}\\n(?:(?!\\n#).)*?\\n)(\\|.*?\\|)(\\n(?!\\|).*)$`, 's'),
  )
  if (!parts) throw new Error(`There is no table under the heading "${heading}"`)
  return parts.slice(1)
}

export function readTable(page, heading) {
  const [header, , ...rows] = aroundTable(page, heading)[1].split('\n')
  return [header, ...rows].map((line) => line.slice(2, -2).split(' | '))
}

export function replaceTable(page, heading, rows) {
  const [before, , after] = aroundTable(page, heading)
  return before + markdownTable(rows) + after
}
