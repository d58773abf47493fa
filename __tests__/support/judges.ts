import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import path from 'node:path';

export interface Verdict {
  problems: string[];
  outcomes: string[];
  diff: string;
}

/** A fixture's name, or the seed of a generated program. */
type Job = { fixture: string } | { seed: number };

const SCRIPT = path.join(__dirname, 'cases/judge-process.mjs');
const MOST_PROCESSES = Math.min(availableParallelism(), 4);

function ask(child: ChildProcess, job: Job): Promise<Verdict> {
  return new Promise((resolve, reject) => {
    const died = () => reject(new Error('The judging process ended early.'));
    child.once('exit', died).once('message', (verdict) => {
      child.off('exit', died);
      resolve(verdict as Verdict);
    });
    child.send(job);
  });
}

/** A few long-lived processes that take jobs in turn, so that each loads the compiler once. */
export class Judges {
  private readonly lanes: { child?: ChildProcess; done: Promise<unknown> }[] = [];
  private jobs = 0;

  judge(job: Job): Promise<Verdict> {
    const lane = (this.lanes[this.jobs++ % MOST_PROCESSES] ??= { done: Promise.resolve() });
    const verdict = lane.done.then(() => {
      if (!lane.child?.connected) lane.child = fork(SCRIPT, { execArgv: [], env: process.env });
      return ask(lane.child, job);
    });
    lane.done = verdict.catch(() => undefined);
    return verdict;
  }

  async close(): Promise<void> {
    const running = this.lanes.flatMap(({ child }) => (child?.connected ? child : []));
    for (const child of running) child.disconnect();
    await Promise.all(running.map((child) => once(child, 'exit')));
  }
}
