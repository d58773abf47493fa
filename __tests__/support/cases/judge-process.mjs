// Judges on behalf of jest, whose sandbox makes the compiler slower.
import { renderProgram } from '../../property/render-program.mjs';
import { judge, judgeFixture } from './judge.mjs';

const update = Boolean(process.env.UPDATE_DIFFS);

process.on('message', async ({ fixture, seed }) => {
  process.send(await (fixture ? judgeFixture(fixture, { update }) : judge(renderProgram(seed))));
});
