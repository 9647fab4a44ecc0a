import { mock } from 'injig/vitest'
import * as rx from 'rxjs'
import { expect, it, vi } from 'vitest'

interface Feed {
  changes$: rx.Observable<number>
  latest(): rx.Observable<number>
}

it('makes an Observable empty and complete', async () => {
  const [feed, next, complete] = [mock<Feed>(), vi.fn(), vi.fn()]
  feed.latest().subscribe({ next, complete }).unsubscribe()
  feed.changes$.subscribe(next, null, complete)
  expect([next.mock.calls.length, complete.mock.calls.length]).toEqual([0, 2])
  await expect(rx.firstValueFrom(feed.latest())).rejects.toBeInstanceOf(rx.EmptyError)
})

it('lets real operators work on it', async () => {
  const empty = mock<Feed>().latest()
  const all = (source: rx.Observable<unknown>) => rx.lastValueFrom(source.pipe(rx.toArray()))
  expect(await all(empty.pipe(rx.map(String), rx.startWith('a'), rx.endWith('z')))).toEqual(['a', 'z'])
  expect(await all(empty.pipe(rx.timeout(1000), rx.defaultIfEmpty(1), rx.delay(1), rx.shareReplay(1)))).toEqual([1])
  expect(await all(rx.merge(rx.of(1).pipe(rx.switchMap(() => empty)), empty, rx.of(2)))).toEqual([2])
  await expect(all(empty.pipe(rx.first()))).rejects.toBeInstanceOf(rx.EmptyError)
})

it("keeps a Subject's own methods as spies", () => {
  const subject = mock<rx.Subject<number>>()
  subject.next(1)
  expect(subject.next).toHaveBeenCalledWith(1)
})

it('is not taken for a scheduler or an Observable when it is open, yet can have such methods', async () => {
  const [open, jobs] = [mock('client'), mock('jobs')]
  expect(await rx.firstValueFrom(rx.of(open))).toBe(open)
  expect([rx.isObservable(open), open._isFunctionMatcher]).toEqual([false, undefined])
  jobs.schedule.mockReturnValue('queued')
  expect(jobs.schedule()).toBe('queued')
})
