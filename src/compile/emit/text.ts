const ESCAPES: Readonly<Record<string, string>> = { "'": "\\'", '\\': '\\\\' }

/** A string literal on one line. `=` is escaped too, as tools search raw text for `sourceMappingURL=`. */
export function stringLiteral(text: string): string {
  const escaped = (character: string) =>
    ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return `'${text.replace(/['\\\n\r\u2028\u2029]|(?<=URL)=/g, escaped)}'`
}
