import { InjigError } from '../inject/errors.js'
import type { Injector } from '../inject/injector.js'
import { printValue } from '../inject/keys/print-value.js'
import { checkOptions, type OptionRules } from '../inject/options.js'
import type { PageData } from './data.js'
import { type FailedTest, pageDataOf } from './failed-test.js'
import { graphOf } from './graph.js'
import { policy, script, style } from './page-assets.cjs'

export const TITLE_RULE: OptionRules = { title: [value => typeof value === 'string', 'a string'] }

/**
 * Gives one self-contained HTML page that draws an injector's graph and the timeline of its start. The page holds names
 * and places, but no values.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs'
 * import { bind, createInjector } from 'injig'
 * import { graphPage } from 'injig/admin'
 * import { PriceList } from './shop.js'
 *
 * const injector = await createInjector(bind(PriceList))
 * writeFileSync('graph.html', graphPage(injector, { title: 'Shop' }))
 * ```
 * @see docs/reference/admin.md
 */
export function graphPage(injector: Injector, options: { readonly title?: string } = {}): string {
  if (typeof injector?.describe !== 'function') {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `graphPage() was given ${printValue(injector)}, which is not an injector`,
      fix: 'Pass what `await createInjector(…)` gives, or a parameter of the type Injector.',
    })
  }
  checkOptions(options, TITLE_RULE, 'graphPage()')
  return renderPage(options.title ?? 'Dependency graph', { graph: graphOf(injector) })
}

export function failedTestPage(test: FailedTest): string {
  return renderPage(test.name, pageDataOf(test))
}

export function renderPage(title: string, data: PageData): string {
  const titleAsText = title.replace(/[<&]/g, character => `&#${character.charCodeAt(0)};`)
  // With no `<` in it, nothing in the data can end its element.
  const json = JSON.stringify(data).replaceAll('<', '\\u003c')
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}${'health' in data ? "; connect-src 'self'" : ''}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${titleAsText}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This page is drawn by its own script. Allow JavaScript, or save the page and open the file.</noscript>
<script id="data" type="application/json">${json}</script>
<script>${script}</script>
</body>
</html>
`
}
