import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { plan, type Plan, type PlanOptions } from '../dist/transforms';
import { FACTORY_REASONS, LEFT_REASONS } from '../transforms/decide/reasons';
import { scratchFolder } from './support/scratch-folder';

const REPOSITORY = path.join(__dirname, '..');
const TSYRINGE = ['container', 'DependencyContainer', 'injectable', 'Lifecycle', 'scoped', 'singleton'];
const COMPILER_OPTIONS = {
  target: 'es2022',
  module: 'node16',
  types: [],
  strict: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

interface Block {
  language: string;
  text: string;
}

const read = (page: string): string => readFileSync(path.join(REPOSITORY, page), 'utf8');
const blocksOf = (markdown: string): Block[] =>
  [...markdown.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));

/** The text under each heading of one level, by its title. */
function sectionsOf(markdown: string, marks: string): Map<string, string> {
  const parts = markdown.split(new RegExp(`^${marks} \`?(.+?)\`?$`, 'm')).slice(1);
  return new Map(parts.flatMap((title, index) => (index % 2 === 0 ? [[title, parts[index + 1]] as const] : [])));
}

/** A block's first line may be a comment that names its file. */
function fileOf({ text }: Block): [name: string, text: string] {
  const [line = '', name = 'src/main.ts'] = /^(?:\/\/|<!--) ([\w/.-]+\.\w+)(?: -->)?\n/.exec(text) ?? [];
  return [name, text.slice(line.length)];
}

function planFiles(files: Record<string, string>, options: PlanOptions = {}): Promise<Plan> {
  const cwd = scratchFolder({
    'package.json': '{ "private": true }',
    'tsconfig.json': JSON.stringify({ compilerOptions: COMPILER_OPTIONS }),
    ...files,
  });
  symlinkSync(path.join(REPOSITORY, 'node_modules'), path.join(cwd, 'node_modules'), 'junction');
  return plan({ cwd, verify: false, ...options });
}

describe('docs/reasons.md', () => {
  const page = read('docs/reasons.md');
  const [mailer] = blocksOf(page);

  function withImports([name, text]: [string, string]): [string, string] {
    if (!name.endsWith('.ts')) return [name, text];
    const used = TSYRINGE.filter((word) => new RegExp(`\\b${word}\\b`).test(text));
    const imports = [
      used.length > 0 ? `import { ${used.join(', ')} } from 'tsyringe';\n` : '',
      /(?<!class )\bMailer\b/.test(text) ? "import { Mailer } from './mailer';\n" : '',
    ];
    return [name, text.replace(/^(\/\/.*\n)*/, (header) => header + imports.join(''))];
  }

  describe.each([
    ['Why a lookup is a factory', 'factory', FACTORY_REASONS],
    ['Why a lookup is left', 'left', LEFT_REASONS],
  ])('%s', (title, outcome, reasons) => {
    const examples = sectionsOf(sectionsOf(page, '##').get(title)!, '###');

    it('has every code, each with a remedy, and no other', () => {
      const complete = [...examples].filter(([, text]) => text.includes('**Remedy:**')).map(([code]) => code);
      expect(complete.sort()).toEqual(Object.keys(reasons).sort());
    });

    // No plan gives `fails-tests`, only a run of the tests: see cli/bisect.test.ts.
    it.each([...examples].filter(([code]) => code !== 'fails-tests'))(
      'the example of %s gives that code',
      async (code, text) => {
        const blocks = blocksOf(text);
        const files = [mailer, ...blocks]
          .filter(({ language }) => language !== 'sh')
          .map(fileOf)
          .map(withImports);
        const keepSignatures = blocks.some(
          (block) => block.language === 'sh' && block.text.includes('--keep-signatures'),
        );
        const { lookups } = await planFiles(Object.fromEntries(files), {
          keepSignatures,
          functions: text.includes('With `--functions`'),
          verify: code === 'would-not-compile',
        });
        expect([...new Set(lookups.map((lookup) => `${lookup.outcome} ${lookup.reason?.code}`))]).toEqual([
          `${outcome} ${code}`,
        ]);
      },
    );
  });
});

describe('README.md', () => {
  const page = read('README.md');

  it('shows a diff that a run on the demo app really makes', async () => {
    const shown = blocksOf(page)
      .find(({ language }) => language === 'diff')!
      .text.trimEnd()
      .split('\n');
    const { files } = await plan({ project: path.join(REPOSITORY, '__testfixtures__/demo'), verify: false });
    const side = (mark: string, lines: string[]): string =>
      lines
        .filter((line) => !line.startsWith(mark))
        .map((line) => line.slice(1))
        .join('\n');

    const excerpts = shown
      .join('\n')
      .split(/^# (.+)\n/m)
      .slice(1);
    expect(excerpts).not.toEqual([]);
    for (let index = 0; index < excerpts.length; index += 2) {
      const file = files.find((it) => it.path === excerpts[index]);
      const lines = excerpts[index + 1].trimEnd().split('\n');
      expect(String(file?.before)).toContain(side('+', lines));
      expect(String(file?.after)).toContain(side('-', lines));
    }
  });

  it('lists every page of the manual', () => {
    const pages = readdirSync(path.join(REPOSITORY, 'docs')).filter((name) => name.endsWith('.md'));
    expect(pages.filter((name) => !page.includes(`](docs/${name})`))).toEqual([]);
  });
});

describe('links', () => {
  const pages = [
    'README.md',
    ...readdirSync(path.join(REPOSITORY, 'docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ];
  const anchorsOf = (page: string): string[] =>
    [...read(page).matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );

  it.each(pages)('in %s lead somewhere', (page) => {
    const links = [
      ...read(page)
        .replace(/^```.*?^```$/gms, '')
        .replace(/`[^`\n]*`/g, 'code')
        .matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g),
    ];
    const broken = links.filter(([, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      return !existsSync(path.join(REPOSITORY, target)) || (anchor !== '' && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
