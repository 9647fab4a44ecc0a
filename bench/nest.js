import { resultOf } from './in-one-file.js'
import { range, report } from './measure.js'

const KINDS = { service: 'a service, with one provider mocked', route: 'a route, with a mocked guard too' }
const PROVIDERS_A_MODULE = 10
const ENTITIES = 20

/** The modules that the tests do not touch. Each imports the one before it, and each provider takes two others. */
function featuresOf(count) {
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

/** A module for each entity, with a service that takes its repository. */
function entitiesOf(count) {
  const feature = n => `
@Entity() export class Entity${n} { @PrimaryColumn('int') id!: number }
@Injectable() export class Service${n} {
  constructor(@InjectRepository(Entity${n}) readonly rows: Repository<Entity${n}>) {}
  size() { return this.rows.count() }
}
@Module({ imports: [TypeOrmModule.forFeature([Entity${n}])], providers: [Service${n}] }) export class M${n} {}`
  return [
    "import { Injectable, Module } from '@nestjs/common'",
    "import { InjectRepository, TypeOrmModule } from '@nestjs/typeorm'",
    "import { Entity, PrimaryColumn, Repository } from 'typeorm'",
    ...range(count).map(feature),
    `export const features = [${range(count).map(at => `M${at}`)}]`,
  ].join('\n')
}

export async function nest() {
  const withEntities = await resultOf('nest-orm-test.ts', { 'features.ts': entitiesOf(ENTITIES) })
  report(`A Nest test of ${ENTITIES} TypeORM entities, with DataSource mocked`, 'µs', withEntities)
  for (const count of [0, 4, 19]) {
    const samples = Object.entries(await resultOf('nest-test.ts', { 'features.ts': featuresOf(count) }))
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
