/** Which names say that their value is a secret. When in doubt, a name does. */

const SECRET_PART = /passw|passphrase|passcode|secret|token|credential|authorization|bearer|cookie/
const SECRET_WORD =
  /(key|pass|pwd)s?\b|\b(pw|pin|private|salt|pepper|creds|jwt|hmac|sig|signature|dsn|webhook)\b|\bauth$/

/** The two fields of a record such as `{ name: 'DB_PASSWORD', value }` or `{ ParameterKey, ParameterValue }`. */
const LABEL_FIELD = /\b(name|key|id|label|field|property|prop|variable|var|header|parameter|param|setting|option|k)$/
const VALUE_FIELD = /\b(values?|val|v|data|content|text|default|current)$/

/** `db.apiKey2` as `db api key`. */
function wordsOf(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[^a-z]+/gi, ' ')
    .trim()
    .toLowerCase()
}

export function suggestsSecret(name: string): boolean {
  const words = wordsOf(name)
  return SECRET_PART.test(words.replaceAll(' ', '')) || SECRET_WORD.test(words)
}

export type Field = readonly [name: string, value: unknown]

/** A name such as `DB_PASSWORD` or `--api-key`, as opposed to a sentence or a `name=value` pair. */
function isSecretName(value: unknown): value is string {
  return (
    typeof value === 'string' && value.length < 100 && /^[\w./[\]-]+( \w+){0,2}:?$/.test(value) && suggestsSecret(value)
  )
}

/** Whether a field may hold the name of its record's value, as `key` does in `{ key, value }`. */
function isLabelField(name: string): boolean {
  return LABEL_FIELD.test(wordsOf(name))
}

export function isValueField(name: string): boolean {
  return VALUE_FIELD.test(wordsOf(name))
}

/** The fields of one object that another of its fields calls secret: `value` in `{ key: 'DB_PASSWORD', value }`. */
export function labelledSecrets(fields: readonly Field[]): Set<string> {
  const hasSecretLabel = fields.some(([name, value]) => isSecretName(value) && isLabelField(name))
  return new Set(hasSecretLabel ? fields.map(([name]) => name).filter(isValueField) : [])
}

/** Whether an item of a list follows a secret's name, as in `['Authorization', value]` or `['-v', '--password', value]`. */
export function followsSecretName(list: readonly unknown[], index: number): boolean {
  const before = list[index - 1]
  return isSecretName(before) && (index % 2 === 1 || before.startsWith('-'))
}
