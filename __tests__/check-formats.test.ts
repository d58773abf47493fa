import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RULES } from '../transforms/check/rules';
import { finding, present } from './support/sample-findings';
import { sarifErrors } from './support/sarif-schema';
import { scratchFolder } from './support/scratch-folder';

const advice = finding({
  rule: 'dependency-cycle',
  severity: 'advice',
  line: 2,
  column: 1,
  message: 'A cycle.',
  remedy: 'Break it.',
});
const awkward = finding({ file: 'src/é a,b:c#?%\n.ts', message: '100% {0} [a](b)\r\n::error::x \x1b[2J' });

describe('exit code and notes', () => {
  test.each([
    [[], 0, 'No findings.\n'],
    [[advice], 0, '1 piece of advice.\n'],
    [[finding()], 1, '1 error.\n'],
    [[finding(), finding(), advice, advice], 1, '2 errors and 2 pieces of advice.\n'],
  ])('case %#', (findings, status, stderr) => {
    expect(present({ findings })).toMatchObject({ status, stderr });
  });

  test.each(['text', 'json', 'sarif', 'github'] as const)(
    '%s fails on an error, and keeps notes off standard output',
    (format) => {
      const { status, stdout, stderr } = present(
        { findings: [finding()], locators: [], warnings: ['a.ts does not parse'] },
        { format },
      );
      expect(status).toBe(1);
      expect(stderr).toMatch(/a\.ts does not parse[^]*--locator/);
      expect(stdout).not.toContain('--locator');
    },
  );
});

describe('text', () => {
  test('gives the place, the rule and the remedy', () => {
    expect(present({ findings: [finding(), advice] }).stdout.split('\n')).toEqual([
      'src/checkout.ts:7:5: error: Checkout looks up Basket. [lookup-in-class]',
      '  Fix: Inject it.',
      'src/checkout.ts:2:1: advice: A cycle. [dependency-cycle]',
      '  Fix: Break it.',
      '',
    ]);
  });

  test('shows line ends and escape codes in names instead of obeying them', () => {
    expect(present({ findings: [awkward] }).stdout).toBe(
      'src/é a,b:c#?%\\n.ts:7:5: error: 100% {0} [a](b)\\r\\n::error::x \\u001b[2J [lookup-in-class]\n  Fix: Inject it.\n',
    );
  });
});

test('json holds the findings as they are, and no absolute path', () => {
  expect(JSON.parse(present({ findings: [awkward, advice] }, { format: 'json' }).stdout)).toEqual({
    version: 1,
    summary: { errors: 1, advice: 1, baselined: 0, fixed: 0 },
    locators: ['container'],
    findings: [awkward, advice],
    warnings: [],
  });
});

describe('github', () => {
  test('writes one annotation a finding', () => {
    expect(present({ findings: [finding(), advice] }, { format: 'github' }).stdout).toBe(
      '::error file=src/checkout.ts,line=7,col=5,title=unlocate lookup-in-class::Checkout looks up Basket.%0AInject it.\n' +
        '::warning file=src/checkout.ts,line=2,col=1,title=unlocate dependency-cycle::A cycle.%0ABreak it.\n',
    );
  });

  test('keeps names from ending a property or starting a command', () => {
    expect(present({ findings: [awkward] }, { format: 'github' }).stdout).toBe(
      '::error file=src/é a%2Cb%3Ac#?%25%0A.ts,line=7,col=5,title=unlocate lookup-in-class::100%25 {0} [a](b)%0D%0A::error::x \\u001b[2J%0AInject it.\n',
    );
  });
});

describe('sarif', () => {
  const logOf = (result) => JSON.parse(present(result, { format: 'sarif' }).stdout);

  test.each([[[]], [[finding(), finding(), advice, awkward]]])('is valid 2.1.0 (%#)', (findings) => {
    const log = logOf({ findings, warnings: ['a.ts does not parse'] });
    expect(sarifErrors(log)).toEqual([]);
    expect(log.runs[0].results).toHaveLength(findings.length);
    expect(sarifErrors({ ...log, version: '2.0.0' })).not.toEqual([]);
  });

  test('links each result to its rule and place', () => {
    const [{ tool, results }] = logOf({ findings: [advice] }).runs;
    expect(tool.driver.rules[results[0].ruleIndex].id).toBe('dependency-cycle');
    expect(results[0]).toMatchObject({
      level: 'warning',
      locations: [{ physicalLocation: { region: { startLine: 2, startColumn: 1 } } }],
    });
  });

  test('keeps names from being read as URI parts, placeholders or links', () => {
    const [{ locations, message }] = logOf({ findings: [awkward] }).runs[0].results;
    expect(locations[0].physicalLocation.artifactLocation.uri).toBe('src/%C3%A9%20a%2Cb%3Ac%23%3F%25%0A.ts');
    expect(message.text).toContain('100% {{0}} \\[a\\](b)');
  });

  test('has fingerprints that survive moves and tell repeats apart', () => {
    const prints = (lines) =>
      logOf({ findings: lines.map((line) => finding({ line })) }).runs[0].results.map(
        (result) => result.partialFingerprints,
      );
    expect(prints([1, 2])).toEqual(prints([11, 30]));
    expect(prints([1, 2])[0]).not.toEqual(prints([1, 2])[1]);
  });
});

test.each(['github', 'sarif'] as const)('%s gives paths from the top of the repository', (format) => {
  const root = join(scratchFolder({ '.git/HEAD': '', 'apps/shop/package.json': '{}' }), 'apps/shop');
  expect(present({ root, findings: [finding()] }, { format }).stdout).toMatch(/[="]apps\/shop\/src\/checkout\.ts/);
});

test.each(Object.entries(RULES))('the manual lists %s with its severity', (rule, { severity }) => {
  expect(readFileSync(join(__dirname, '../docs/check.md'), 'utf8')).toContain(`| \`${rule}\` | ${severity} |`);
});
