// What SWC takes away. Given options of its own, it does not look at the tsconfig:
//
//   .swcrc         { "jsc": { "target": "es2022" } }     // fields run before parameter properties are set
//   tsconfig.json  { "compilerOptions": { "target": "es2021" } }
import { ts } from '../../compiler';
import { stringOf } from '../../syntax/nodes';
import { propertiesNamed } from '../settings';
import type { BuildSetup, Limits } from './limits';

/** With no options, these emit no metadata. Others, such as Nest's builder and ts-node, take theirs from the tsconfig. */
const IGNORING_TSCONFIG = ['@swc/jest', 'swc-loader', '@swc/register', '@rollup/plugin-swc'];
const TARGET_WITHOUT_FIELDS = /^es(3|5|201\d|202[01])$/i;

function limitsOfOptions(jsc: ts.Node): Limits {
  const valueOf = (name: string): ts.Expression | undefined => propertiesNamed(jsc, name).at(0)?.initializer;
  const isOn = (name: string): boolean => valueOf(name)?.kind === ts.SyntaxKind.TrueKeyword;
  const isOff = (name: string): boolean => valueOf(name)?.kind === ts.SyntaxKind.FalseKeyword;

  const decoratorVersion = stringOf(valueOf('decoratorVersion')) ?? '2021-12';
  const isLegacy = isOn('legacyDecorator') || (isOn('decorators') && decoratorVersion === '2021-12');
  const assignsFields = valueOf('useDefineForClassFields')
    ? isOff('useDefineForClassFields')
    : TARGET_WITHOUT_FIELDS.test(stringOf(valueOf('target')) ?? '');
  return {
    ...(!isLegacy && { parameterDecorators: false, legacyDecorators: false }),
    ...(!isOn('decoratorMetadata') && { metadata: false }),
    ...(valueOf('decoratorMetadata') && !isOff('decoratorMetadata') && { someMetadata: true }),
    ...(!assignsFields && { fieldsRunFirst: true }),
    ...(isOn('verbatimModuleSyntax') && { elidesImports: false, needsTypeImports: true }),
  };
}

export function limitsOfSwc({ settings, uses, pkg }: BuildSetup): Limits {
  const given = settings.filter(({ text }) => text.includes('jsc')).flatMap((it) => propertiesNamed(it.tree(), 'jsc'));
  if (given.length > 0) return Object.assign({}, ...given.map(limitsOfOptions)) as Limits;

  const runsCommand = Object.values(pkg.manifest.scripts ?? {}).some((script) => /(^|&& |npx )swc /.test(script));
  return runsCommand || IGNORING_TSCONFIG.some(uses) ? { metadata: false, fieldsRunFirst: true } : {};
}
