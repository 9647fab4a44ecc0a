import 'reflect-metadata'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Injectable } from '@nestjs/common'
import { Test } from '@nestjs/testing'
import { asFunction, createContainer } from 'awilix'
import tsyringe from 'tsyringe'
import { interleaved, pickFrom, report } from './measure.js'
import { build as checkout, rounds } from './options.js'

const { bind, createInjector, defineModule } = await import(pathToFileURL(join(checkout, 'dist/esm/index.js')))

/** Class `n` needs up to three later ones: its two children in a binary tree, and one that others need too. */
const tree = count => n => [...new Set([2 * n + 1, 2 * n + 2, n + 7])].filter(other => other < count)
const chain = count => n => (n + 1 < count ? [n + 1] : [])

/** Distinct classes, compiled from source, so that each has its own shape as in a real program. */
function classesOf(count, needsOf) {
  const classes = Array.from({ length: count }, (_, n) => {
    const names = needsOf(n).map(other => `c${other}`)
    return new Function(
      `return class C${n} { constructor(${names}) { ${names.map(name => `this.${name} = ${name};`).join('')} } }`,
    )()
  })
  for (const [n, each] of classes.entries()) each.inject = needsOf(n).map(other => classes[other])
  return classes
}

function contendersFor(classes, needsOf) {
  const [Root] = classes
  const parent = tsyringe.container.createChildContainer()
  const awilix = createContainer()
  for (const [n, each] of classes.entries()) {
    Reflect.defineMetadata('design:paramtypes', each.inject, each)
    tsyringe.injectable()(each)
    Injectable()(each)
    parent.register(each, { useClass: each }, { lifecycle: tsyringe.Lifecycle.ContainerScoped })
    const make = new Function('C', `return cradle => new C(${needsOf(n).map(other => `cradle.c${other}`)})`)(each)
    awilix.register(`c${n}`, asFunction(make).scoped())
  }
  const lines = classes
    .map((_, n) => `const c${n} = new classes[${n}](${needsOf(n).map(other => `c${other}`)})`)
    .reverse()
  const byHand = new Function('classes', `${lines.join('\n')}\nreturn c0`)
  const module = defineModule(
    'all',
    classes.map(each => bind(each)),
  )

  const using = async (container, get, close) => {
    const root = await get(container)
    await close(container)
    return root
  }
  return {
    tsyringe: () =>
      using(
        parent.createChildContainer(),
        child => child.resolve(Root),
        child => child.dispose(),
      ),
    injig: async () =>
      using(
        await createInjector(module),
        injector => injector.get(Root),
        injector => injector.shutdown(),
      ),
    awilix: () =>
      using(
        awilix.createScope(),
        scope => scope.resolve('c0'),
        scope => scope.dispose(),
      ),
    Nest: async () =>
      using(
        await Test.createTestingModule({ providers: classes }).compile(),
        nest => nest.get(Root),
        nest => nest.close(),
      ),
    'plain new': () => byHand(classes),
  }
}

function countObjects(root) {
  const seen = new Set([root])
  for (const object of seen) for (const other of Object.values(object)) seen.add(other)
  return seen.size
}

export async function containers() {
  const count = 200
  const timed = {}
  for (const [name, build] of Object.entries(contendersFor(classesOf(count, tree(count)), tree(count)))) {
    const [one, other] = [await build(), await build()]
    if (one === other || countObjects(one) !== count) throw new Error(`${name} does not build ${count} fresh objects`)
    timed[name] = async () => {
      const began = performance.now()
      let builds = 0
      for (; performance.now() - began < 150; builds++) await build()
      return ((performance.now() - began) / builds) * 1000
    }
  }
  await interleaved(timed, 2)
  report('Build and shut down 200 real classes, plan cached', 'µs', await interleaved(timed, rounds(15)))
}

export async function scale() {
  const shapes = {
    '2,000 classes': [2000, tree],
    '20,000 classes': [20_000, tree],
    'a chain 5,000 deep': [5000, chain],
  }
  const heap = () => {
    globalThis.gc()
    return process.memoryUsage().heapUsed
  }
  const measure = (count, shape) => async () => {
    const classes = classesOf(count, shape(count))
    const before = heap()
    let began = performance.now()
    const injector = await createInjector(classes.map(each => bind(each)))
    const root = await injector.get(classes[0])
    let milliseconds = performance.now() - began
    const bytes = heap() - before
    began = performance.now()
    await injector.shutdown()
    milliseconds += performance.now() - began
    if (countObjects(root) !== count) throw new Error(`${count} objects were not built`)
    return { time: (milliseconds / count) * 1000, memory: bytes / count / 1024 }
  }
  const samples = await interleaved(
    Object.fromEntries(Object.entries(shapes).map(([name, shape]) => [name, measure(...shape)])),
    rounds(7),
  )
  const only = field => pickFrom(samples, each => each[field])
  report('Bind, plan, build and shut down, for each class', 'µs', only('time'))
  report('Heap held by the modules, the plan and the injector, for each class', 'KB', only('memory'))
}
