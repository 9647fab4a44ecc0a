import type { FailureReport } from '../data.js'
import { html } from './dom.js'

/** The strip above a failed test's graph: its error, and the results that its mocks made up. */
export function failureView({ message, madeUp }: FailureReport): HTMLElement {
  const item = ({ line, nodes: [id] }: FailureReport['madeUp'][number]) => {
    const code = html('code', {}, line)
    return html('li', {}, id === undefined ? code : html('a', { href: `#graph/${id}` }, code))
  }
  return html(
    'div',
    { class: 'failure' },
    html('section', { 'aria-label': 'Error' }, html('h3', {}, 'The test failed'), html('pre', {}, message)),
    madeUp.length > 0 &&
      html(
        'section',
        { 'aria-label': 'Made-up results' },
        html('h3', {}, 'Not stubbed, so the result was made up'),
        html('ol', {}, madeUp.map(item)),
      ),
  )
}
