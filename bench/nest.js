import { resultOf } from './in-one-file.js'
import { report } from './measure.js'

const KINDS = { service: 'a service, with one provider mocked', route: 'a route, with a mocked guard too' }
const PROVIDERS_A_MODULE = 10

/** The modules that the tests do not touch. Each imports the one before it, and each provider takes two others. */
function featuresOf(count) {
  const range = length => Array.from({ length }, (_, index) => index)
  const feature = at => {
    const numbers = range(PROVIDERS_A_MODULE).map(index => at * PROVIDERS_A_MODULE + index)
    const classes = numbers.map(n => {
      const parameters = [n - 1, n - PROVIDERS_A_MODULE]
        .filter(other => other >= 0)
        .map(other => `p${other}: P${other}`)
      return `@Injectable() export class P${n} { constructor(${parameters}) {} find() {} save() {} remove() {} }`
    })
    const list = numbers.map(n => `P${n}`)
    const metadata = `{ imports: [${at > 0 ? `M${at - 1}` : ''}], providers: [${list}], exports: [${list}] }`
    return [...classes, `@Module(${metadata}) export class M${at} {}`]
  }
  return [
    "import { Injectable, Module } from '@nestjs/common'",
    ...range(count).flatMap(feature),
    `export const features = [${range(count).map(at => `M${at}`)}]`,
  ].join('\n')
}

export function nest() {
  for (const count of [0, 4, 19]) {
    const samples = Object.entries(resultOf('nest-test.ts', { 'features.ts': featuresOf(count) }))
    for (const [kind, title] of Object.entries(KINDS)) {
      const own = samples.filter(([name]) => name.startsWith(kind))
      report(
        `A Nest test of ${3 + count} modules and ${9 + count * PROVIDERS_A_MODULE} providers: ${title}`,
        'µs',
        Object.fromEntries(own.map(([name, values]) => [name.replace(`${kind}: `, ''), values])),
      )
    }
  }
}
