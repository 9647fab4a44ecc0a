/** Elements are only ever built here, from text nodes and attributes, so no name or value is read as markup. */

type Attributes = Readonly<Record<string, string | number | undefined>>
export type Content = Node | string | false | undefined | readonly Content[]

function fill<E extends Element>(element: E, attributes: Attributes, content: readonly Content[]): E {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, `${value}`)
  const append = (each: Content): void => {
    if (Array.isArray(each)) each.forEach(append)
    else if (each) element.append(each as Node | string)
  }
  append(content)
  return element
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...content: Content[]
) {
  return fill(document.createElement(tag), attributes, content)
}

export function svg<K extends keyof SVGElementTagNameMap>(tag: K, attributes: Attributes = {}, ...content: Content[]) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, content)
}

export function setContent(element: Element, ...content: Content[]): void {
  element.replaceChildren()
  fill(element, {}, content)
}

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const element = html('button', { type: 'button', ...attributes }, label)
  element.addEventListener('click', onClick)
  return element
}

export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): HTMLTableElement {
  return html(
    'table',
    {},
    html(
      'thead',
      {},
      html(
        'tr',
        {},
        headings.map(heading => html('th', {}, heading)),
      ),
    ),
    html(
      'tbody',
      {},
      rows.map(cells =>
        html(
          'tr',
          {},
          cells.map(cell => html('td', {}, cell)),
        ),
      ),
    ),
  )
}

export function searchBox(label: string, onInput: (matches: (text: string) => boolean) => void): HTMLInputElement {
  const input = html('input', { type: 'search', placeholder: label, 'aria-label': label, spellcheck: 'false' })
  input.addEventListener('input', () => {
    const words = input.value.toLowerCase().split(/\s+/)
    onInput(text => words.every(word => text.toLowerCase().includes(word)))
  })
  return input
}

export const note = (...content: Content[]) => html('p', { class: 'note' }, content)
export const badge = (text: string, look = text) => html('span', { class: `badge ${look}` }, text)
