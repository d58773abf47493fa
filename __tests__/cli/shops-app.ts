// A program with several classes that can be lifted apart from each other, and that Node runs as it is.
import { execFileSync } from 'node:child_process';
import { committedProject, git } from '../support/scratch-project';

export const SHOPS = ['Bakery', 'Butcher', 'Chemist', 'Dairy', 'Florist', 'Grocer', 'Jeweller', 'Tailor'];

const fileOf = (name: string): string => `${name.toLowerCase()}.js`;

const shop = (name: string): string => `const { Services } = require('./services');

class ${name} {
  opens() {
    return Services.get('clock').hour;
  }
}

module.exports = { ${name} };
`;

/** `Market` builds `Stall`, so those two make one group. */
export function shopsApp(names: string[] = SHOPS): Record<string, string> {
  const built = [...names, 'Market'];
  return {
    'package.json': '{ "private": true }\n',
    'notes.txt': 'one\n',
    'services.js': `class Services {
  static entries = new Map();

  static register(key, value) {
    Services.entries.set(key, value);
  }

  static get(key) {
    return Services.entries.get(key);
  }
}

module.exports = { Services };
`,
    ...Object.fromEntries([...names, 'Stall'].map((name) => [fileOf(name), shop(name)])),
    'market.js': `const { Services } = require('./services');
const { Stall } = require('./stall');

class Market {
  opens() {
    return new Stall().opens() + Services.get('rules').delay;
  }
}

module.exports = { Market };
`,
    'main.js': `const { Services } = require('./services');
${built.map((name) => `const { ${name} } = require('./${name.toLowerCase()}');\n`).join('')}
Services.register('clock', { hour: 9 });
Services.register('rules', { delay: 1 });

${built.map((name) => `const ${name.toLowerCase()} = new ${name}();\n`).join('')}
exports.opening = {
${built.map((name) => `  ${name}: () => ${name.toLowerCase()}.opens(),\n`).join('')}};
`,
  };
}

/** A repository in which the command itself can commit. */
export function repositoryOf(files: Record<string, string>): string {
  const root = committedProject(files);
  const settings = { 'user.name': 'Test', 'user.email': 'test@example.com', 'commit.gpgsign': 'false' };
  for (const setting of Object.entries({ ...settings, 'core.hooksPath': '.git/hooks' }))
    git(root, ['config', ...setting]);
  return root;
}

/** What the program answers. */
export function openingHours(root: string): string {
  const script = "Object.values(require('./main').opening).map((opens) => opens()).join()";
  return execFileSync(process.execPath, ['-p', script], { cwd: root, encoding: 'utf8' }).trim();
}
