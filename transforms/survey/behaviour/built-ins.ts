import { ts } from '../../compiler';

export const HARMLESS_CLASSES =
  /^(Map|Set|WeakMap|WeakSet|Array|Object|RegExp|\w*Error|\w+Array|ArrayBuffer|URL|URLSearchParams|NumberFormat|DateTimeFormat|Collator|TextEncoder|TextDecoder|AbortController|EventTarget|EventEmitter\d?|Emitter|\w*Subject|Subscription|Token|InjectionToken|Container|ContainerModule|Logger)$/;
export const HARMLESS_FUNCTIONS =
  /^(Object\.(freeze|create|keys|values|entries|fromEntries|is|getPrototypeOf)|Array\.(from|of|isArray)|Math\.(?!random)\w+|Number(\.\w+)?|String|Boolean|BigInt|Symbol(\.for)?|parse(Int|Float)|isNaN|(en|de)codeURI(Component)?|JSON\.(parse|stringify)|Promise\.resolve|path\.(join|dirname|basename|extname)|createContainer)$/;
export const STRING_METHODS =
  /^(bind|toUpperCase|toLowerCase|trim\w*|split|startsWith|endsWith|pad(Start|End)|repeat|charAt|substring|toFixed|replace(All)?|asObservable)$/;

/** These copy what their argument holds at that moment, or throw if they can't read it. */
export const READS_ARGUMENT =
  /^(Map|Set|URL\w*|RegExp|BigInt|decodeURI\w*|Array\.from|Object\.(keys|values|entries|fromEntries|assign)|JSON\.(parse|stringify))$/;
export const TAKES_CALLBACK = /^(map|flatMap|forEach|filter|find\w*|some|every|reduce\w*|sort|toSorted)$/;

/** The collection whose present contents a piece of syntax goes through. */
export function contentsReadBy(node: ts.Node): ts.Expression | undefined {
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node) || ts.isForOfStatement(node) || ts.isForInStatement(node))
    return node.expression;
  if (ts.isBinaryExpression(node)) return node.operatorToken.kind === ts.SyntaxKind.InKeyword ? node.right : undefined;
  return ts.isVariableDeclaration(node) && ts.isArrayBindingPattern(node.name) ? node.initializer : undefined;
}
