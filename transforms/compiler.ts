import { ts as bundled } from 'ts-morph';

/** The compiler inside ts-morph. We read its trees directly, since wrapping every node of a large project is slow. */
export import ts = bundled;

/** What our tree walks read millions of times. An object with all of the compiler's members would be a hash table. */
const OFTEN_READ = /^(is[A-Z]|canHave|SyntaxKind$|NodeFlags$|forEachChild$|findAncestor$)/;

const oftenRead = Object.keys(bundled)
  .filter((name) => OFTEN_READ.test(name))
  .map((name) => [name, { value: bundled[name as keyof typeof bundled] }] as const);
// The originals sit behind two layers of getters.
Object.assign(exports as object, { ts: Object.create(bundled, Object.fromEntries(oftenRead)) as object });
