// An unseen caller that hides behind an import has a remedy of its own.
//
//   import { Signup } from '#signup';     // nothing that we read says where this leads
//   new Signup();
import { ts } from '../../compiler';
import { isDynamicImport, isRequire, specifierOf } from '../../syntax/modules';
import { because, type LeftCode, type Reason } from '../reasons';

/** The reason to give where the use that we can't follow is the specifier of an import. */
export function unclearImportAt(use: ts.Node, name: string): Reason<LeftCode> | undefined {
  if (!ts.isStringLiteralLike(use)) return undefined;
  const isSpecifier = isRequire(use.parent) || isDynamicImport(use.parent) || specifierOf(use) === use.text;
  return isSpecifier ? because('unclear-import', use, name) : undefined;
}
