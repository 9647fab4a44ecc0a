import { resultOf } from './in-one-file.js'
import { report } from './measure.js'

const TITLES = {
  service: 'A Nest test: 3 modules, 9 providers, one of them mocked',
  route: 'The same through Express and supertest, with a mocked guard',
}

export function nest() {
  const samples = Object.entries(resultOf('nest-test.ts'))
  for (const [kind, title] of Object.entries(TITLES)) {
    const own = samples.filter(([name]) => name.startsWith(kind))
    report(title, 'µs', Object.fromEntries(own.map(([name, values]) => [name.replace(`${kind}: `, ''), values])))
  }
}
