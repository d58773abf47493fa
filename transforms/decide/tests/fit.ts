// Whether a fake has the type of the parameter. A container takes any value, so a test may register a partial one.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { code, describeCode, type Code } from '../../syntax/code';
import { isJavaScript, isPrimitive } from '../../syntax/nodes';
import type { Need } from '../model';
import { serviceTypeOf } from '../requests/service-type';
import { mockIn } from './mock-containers';

const LITERAL_SHAPES = ts.SymbolFlags.ObjectLiteral | ts.SymbolFlags.TypeLiteral;

/** Empty for a fake that fits, a cast for one that lacks members, and nothing for any other. */
export function castFor(survey: Survey, fake: ts.Expression, { request }: Need): Code | undefined {
  const { checker } = survey.project;
  const { lookup, type, isGeneric } = request;
  if (isJavaScript(fake) || (type && declaredTypeOf(survey, fake) === describeCode(type))) return [];

  const wanted = serviceTypeOf(survey, lookup);
  const given = checker.getTypeAtLocation(fake);
  // Where the service's type is not installed, a literal is most likely partial.
  const isUnresolved = type !== undefined && describeCode(type) !== 'any' && (wanted.flags & ts.TypeFlags.Any) !== 0;
  if (isUnresolved) return (given.getSymbol()?.flags ?? 0) & LITERAL_SHAPES ? undefined : [];
  if (checker.isTypeAssignableTo(given, wanted)) return [];
  // A member whose type is not installed fits anything here, and may not there.
  const isRead = given.getProperties().every((it) => !(checker.getTypeOfSymbol(it).flags & ts.TypeFlags.Any));
  const isPartial = isRead && type && !isGeneric && !isPrimitive(fake) && checker.isTypeAssignableTo(wanted, given);
  return isPartial ? code` as ${type}` : undefined;
}

/** Asking the checker is slow, and most fakes say what they are: `mailer: Mailer`, or `mailer: IMock<Mailer>`. */
function declaredTypeOf({ origins }: Survey, fake: ts.Expression): string | undefined {
  const name = mockIn(fake) ?? fake;
  const variable = ts.isIdentifier(name) ? origins.localDeclarationOf(name) : undefined;
  const declared = variable && ts.isVariableDeclaration(variable) ? variable.type : undefined;
  const isWrapped =
    name !== fake && ts.isPropertyAccessExpression(fake) && declared && ts.isTypeReferenceNode(declared);
  return (isWrapped ? declared.typeArguments?.[0] : declared)?.getText();
}
