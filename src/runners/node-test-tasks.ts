/** All that injig reads or changes of node:test's own state. No public API says which suite a test or hook is in. */
import { createHook } from 'node:async_hooks'
import { beforeEach } from 'node:test'
import { InjigError } from '../inject/errors.js'

/** node:test's own object for the root, a suite, a test or a hook. */
export interface Task {
  readonly name: string
  readonly parent: Task | null
  readonly subtests: readonly Task[]
  readonly reportedType?: string
  /** For a hook: its kind, and the task that it was declared in. */
  readonly hookType?: string
  readonly parentTest?: Task | null
  readonly hooks: { readonly beforeEach: Task[]; after: Task[] }
  readonly signal: AbortSignal
  readonly concurrency: number
  readonly timeout: number | null
  readonly startTime: unknown
  readonly endTime: unknown
  /** Where reporters say that the test stands. */
  loc: { readonly file: string; readonly line: number; readonly column: number } | undefined
  error: (Error & { readonly code?: unknown }) | null
  passed: boolean
  skipped: boolean
  fail(error: unknown): void
  createHook(kind: 'after', run: () => unknown, options: object): void
  runHook(kind: string, args: unknown): Promise<void>
}

let tasks: Task[] = []
let root: Task | undefined

/** Each task is an `AsyncResource`, so an async hook sees it made. */
const watcher = createHook({
  init(_id, type, _trigger, resource) {
    if (type === 'Test') tasks.push(resource as Task)
  },
})

/** Calls one of node:test's functions, and gives the first task that it made and that `isWanted`. */
export function taskMadeBy(declare: () => unknown, isWanted: (task: Task) => unknown): Task {
  const outer = tasks
  const made: Task[] = []
  tasks = made
  watcher.enable()
  try {
    declare()
  } finally {
    watcher.disable()
    tasks = outer
  }
  const task = made.find(isWanted)
  if (task?.hooks && typeof task.runHook === 'function') return task
  throw new InjigError({
    code: 'unsupported-runner',
    problem: `injig/node-test does not know the test runner of this Node (${process.version})`,
    fix: 'Upgrade injig, or use a version of Node that its manual lists.',
  })
}

/** The task that a test or hook would be declared in now. A hook is declared to find out, and taken out again. */
export function placeOfDeclarations(): Task {
  const hook = taskMadeBy(
    () => beforeEach(() => {}),
    task => task.parentTest,
  )
  const place = hook.parentTest as Task
  place.hooks.beforeEach.pop()
  root ??= lineageOf(place.parentTest ?? place)[0]
  return place
}

/** A task and the tasks around it, starting with the root. */
export function lineageOf(task: Task): Task[] {
  return task.parent ? [...lineageOf(task.parent), task] : [task]
}

/** A describe block, or the root, which stands for the file. */
export function isSuite(task: Task): boolean {
  return task.reportedType === 'suite' || task === root
}

/** The suites and tests that have begun and not ended, each before its subtests. */
export function runningTasks(parent = root): Task[] {
  const running = parent?.subtests.filter(task => task.startTime !== null && task.endTime === null) ?? []
  return running.flatMap(task => [task, ...runningTasks(task)])
}

/**
 * Runs a step after all the `after` hooks of a test or suite. An ordinary hook would not do, because node:test skips
 * the remaining hooks once one has failed.
 */
export function afterLastHook(task: Task, step: () => Promise<void>): void {
  const { runHook, loc = { file: process.argv[1], line: 1, column: 1 } } = task
  const addHook = (run: () => unknown) =>
    task.createHook('after', run, { parent: task, hookType: 'after', loc: [loc.line, loc.column, loc.file] })
  let isTakenOver = false
  // Add a hook all the same, because a test with no `after` hook never calls `runHook`. If the task's hooks are running
  // already, it is too late to take `runHook` over, and this hook runs the step itself.
  addHook(() => (isTakenOver ? undefined : step()))
  task.runHook = async (kind, args) => {
    if (kind !== 'after') return runHook.call(task, kind, args)
    isTakenOver = true
    task.runHook = runHook
    await task.runHook(kind, args).catch(error => task.fail(error))
    task.hooks.after = []
    addHook(step)
    await task.runHook(kind, args)
  }
}
