import fs from 'node:fs';
import path from 'node:path';
import { Judges } from './support/judges';

const CASES = path.join(__dirname, '../__testfixtures__/cases');
const fixtures = fs
  .readdirSync(CASES, { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.case'))
  .map((file) => file.slice(0, -'.case'.length))
  .sort();

const judges = new Judges();
afterAll(() => judges.close());

test.concurrent.each(fixtures)('%s', async (fixture) => {
  const { problems } = await judges.judge({ fixture });
  expect(problems.join('\n')).toBe('');
});
