/** Says what there is instead, when `--locator` names something that nothing is looked up through. */
import { ts } from '../../compiler';
import { UsageError } from '../../errors';
import { positionOf } from '../../syntax/nodes';
import type { Symbols } from '../symbols';
import { GLOBAL, isExternal, type Origin } from '../symbols/origins';
import { functionOf } from './holders/slots';
import type { NamedLocator } from './named';

/** The names of what the search did find. */
export interface Found {
  locators: readonly string[];
  singletons: readonly string[];
}

const MAX_LISTED = 5;

/** A name that the project lacks is a mistake. One that it has may just have lost its last lookup, so it gets a warning. */
export function warningFor(symbols: Symbols, { given, name, file, origins }: NamedLocator, found: Found): string {
  const instead = describeFound(found);
  if (origins.size === 0) {
    const missing = `the project uses nothing called ${name}${file ? ` from ${file}` : ''}`;
    throw new UsageError([`--locator ${given}: ${missing}`, ...instead].join('. '));
  }
  const what = listed([...origins].map((origin) => describe(symbols, origin)));
  const unused = `--locator ${given}: ${name} is ${what}, and no service is looked up through it`;
  return [unused, ...(instead.length > 0 ? instead : ['Nothing else looks like a locator'])].join('. ');
}

function describeFound({ locators, singletons }: Found): string[] {
  return [
    ...(locators.length > 0 ? [`Locators found: ${listed(locators)}`] : []),
    ...(singletons.length > 0 ? [`Singletons that --locator or --singletons would take: ${listed(singletons)}`] : []),
  ];
}

function listed(names: readonly string[]): string {
  const more = names.length - MAX_LISTED;
  return names.slice(0, MAX_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function describe({ project }: Symbols, origin: Origin): string {
  if (isExternal(origin)) return origin.module === GLOBAL ? 'a global' : `an export of ${origin.module}`;
  const file = project.relative(origin.getSourceFile().fileName);
  if (ts.isSourceFile(origin)) return `the module ${file}`;
  return `${kindOf(origin)} at ${file}:${positionOf(origin).line}`;
}

function kindOf(declaration: ts.Node): string {
  if (ts.isClassLike(declaration)) return 'a class';
  if (functionOf(declaration)) return 'a function';
  if (ts.isModuleDeclaration(declaration)) return 'a namespace';
  if (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration)) return 'a type';
  return ts.isVariableDeclaration(declaration) ? 'a variable' : 'a member';
}
