import { availableParallelism } from 'node:os'
import { interleaved, pickFrom, reportUsage } from './measure.js'
import { build, otherBuild, rounds } from './options.js'

const WORKERS = `--maxWorkers=${availableParallelism()}`

/** The contenders that use injig: this build, and the build that `--against` names. `create` makes a build's project. */
export function withEachBuild(create) {
  return { injig: create(build), ...(otherBuild && { 'injig, other build': create(otherBuild) }) }
}

/** The runs that a project makes in each round, in this order. */
export const COLD_THEN_WARM = {
  cold(project) {
    project.clearCaches()
    return project.run([WORKERS])
  },
  warm: project => project.run([WORKERS]),
}

/** Makes each of `runs` in each project, once a round, and reports every project beside the first. */
export async function compareRuns(title, projects, runs = COLD_THEN_WARM) {
  const roundOf = project => async () => {
    const usages = {}
    for (const [name, run] of Object.entries(runs)) usages[name] = await run(project)
    return usages
  }
  const contenders = Object.entries(projects).map(([name, project]) => [name, roundOf(project)])
  const samples = await interleaved(Object.fromEntries(contenders), rounds(3))
  for (const name of Object.keys(runs)) {
    const usages = pickFrom(samples, round => round[name])
    reportUsage(`${title}, ${name}`, usages)
  }
}
