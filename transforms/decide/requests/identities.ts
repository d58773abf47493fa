// Numbers for things and for code, so that two requests can be compared by what their names mean.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Code, Piece } from '../../syntax/code';

export class Identities {
  private readonly numbers = new Map<unknown, number>();

  constructor(private readonly survey: Survey) {}

  of(thing: unknown): number {
    const number = this.numbers.get(thing) ?? this.numbers.size;
    this.numbers.set(thing, number);
    return number;
  }

  ofCode(text: Code): string {
    return text.map((piece) => (typeof piece === 'string' ? piece : `#${this.of(this.meaningOf(piece))}`)).join('');
  }

  private meaningOf(piece: Exclude<Piece, string>): unknown {
    if (piece.kind === 'hole') return piece.parameter;
    if (piece.kind !== 'reference') return JSON.stringify(piece);
    return ts.isIdentifier(piece.node) ? this.survey.origins.byName(piece.node) : piece.node;
  }
}
