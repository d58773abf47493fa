import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../transforms/errors';
import { describeSystemError, errorCode } from '../../transforms/project/system-error';
import { readIfPresent } from './disk';
import {
  createStateFolder,
  removeStateFolderIfEmpty,
  removeWorkingFiles,
  STATE_FOLDER,
  stateFolder,
} from './state-folder';

const ATTEMPTS = 5;
const LONGEST_PAUSE_MS = 60;
const CLAIM = /^lock\.(?<pid>\d+)\.[\da-f-]+\.(?<host>.*)$/;

const ownClaims = new Set<string>();

/**
 * Runs `work` while no other run can write to the project.
 * Each run leaves a claim of its own and then looks for others, so a dead run's claim can be removed with no race and no wait.
 */
export async function withLock<Result>(root: string, work: () => Promise<Result>): Promise<Result> {
  const claim = `lock.${process.pid}.${randomUUID()}.${encodeURIComponent(hostname())}`;
  ownClaims.add(claim);
  try {
    await acquire(root, claim);
    try {
      return await work();
    } finally {
      tidy(() => removeWorkingFiles(root));
    }
  } finally {
    tidy(() => removeClaim(root, claim));
    ownClaims.delete(claim);
    removeStateFolderIfEmpty(root);
  }
}

async function acquire(root: string, claim: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return claimAlone(root, claim);
    } catch (error) {
      if (attempt === ATTEMPTS) {
        throw error instanceof UsageError
          ? error
          : new UsageError(`${stateFolder(root)}: ${describeSystemError(error)}; nothing was written`);
      }
      // Two runs that claim together both step back, and one that is ending may take the folder away.
      await sleep(Math.random() * LONGEST_PAUSE_MS);
    }
  }
}

function claimAlone(root: string, claim: string): void {
  createStateFolder(root);
  writeFileSync(path.join(stateFolder(root), claim), '');
  for (const name of readdirSync(stateFolder(root))) {
    const owner = CLAIM.exec(name)?.groups;
    if (!owner || name === claim) continue;
    if (mayBeRunning(name, Number(owner.pid), owner.host)) {
      removeClaim(root, claim);
      throw new UsageError(
        `another run (process ${owner.pid}) is writing to this project; if it has ended, delete ${STATE_FOLDER}/${name}`,
      );
    }
    removeClaim(root, name);
  }
}

function mayBeRunning(claim: string, pid: number, host: string): boolean {
  if (host !== encodeURIComponent(hostname())) return true;
  // In a container, every run may get the same process id.
  if (pid === process.pid) return ownClaims.has(claim);
  try {
    return process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** In a container with no init process, a killed run stays in the process table. */
function isZombie(pid: number): boolean {
  return /\) Z [^)]*$/.test(readIfPresent(`/proc/${pid}/stat`)?.toString() ?? '');
}

function removeClaim(root: string, claim: string): void {
  rmSync(path.join(stateFolder(root), claim), { force: true });
}

function tidy(step: () => void): void {
  try {
    step();
  } catch {
    // The outcome is settled by now, and the next run removes what is left over.
  }
}
