import { Judges } from '../support/judges';

// For a longer run: PROPERTY_RUNS=2000, and PROPERTY_SEED to start elsewhere. run-seeds.mjs shows one seed's program.
const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const RUNS = Number(process.env.PROPERTY_RUNS ?? 30);
const seeds = Array.from({ length: RUNS }, (_, i) => FIRST_SEED + i);

const judges = new Judges();
afterAll(() => judges.close());

test.concurrent.each(seeds)(
  'the program of seed %i prints the same, and a second run changes nothing',
  async (seed) => {
    const { problems, outcomes } = await judges.judge({ seed });
    expect(problems.join('\n')).toBe('');
    expect(outcomes).not.toHaveLength(0);
  },
);
