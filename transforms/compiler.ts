import { ts as bundled } from 'ts-morph';

/** The compiler inside ts-morph. We read its trees directly, since wrapping every node of a large project is slow. */
export import ts = bundled;

// Its members sit behind two layers of getters, which our tree walks would call millions of times.
Object.assign(exports as object, { ts: { ...bundled } });
