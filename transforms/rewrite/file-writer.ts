import type { ts } from '../compiler';
import type { Code, Export } from '../syntax/code';
import { isJavaScript } from '../syntax/nodes';
import type { Owner } from '../decide/model';
import { Names, requireInPlace, type NamingServices } from './imports/names';
import { ImportStatements, usesRequire, type ImportRequests } from './imports/statements';
import { Edits, slice, type EditedText } from './text/edits';
import { Layout } from './text/layout';
import { stringLiteral, type Style } from './text/style';

/** Collects the edits to one file. */
export class FileWriter {
  readonly layout: Layout<Owner>;
  readonly imports: ImportRequests;
  readonly isTypeScript: boolean;
  private readonly names: Names;

  /** `like` is the file whose kind of module a new file takes. */
  constructor(
    private readonly services: NamingServices,
    readonly file: ts.SourceFile,
    style: Style,
    importing: Pick<ImportRequests, 'habits' | 'loadsLast'>,
    private readonly like: ts.SourceFile = file,
  ) {
    this.layout = new Layout(file, style, new Edits(file.text));
    this.names = new Names(services, file, style.quote);
    this.imports = { bare: [], moved: new Map(), hasNewMetadata: false, ...importing };
    this.isTypeScript = !isJavaScript(file);
  }

  /** Code as it is written at a place in this file. What it names is imported if need be. */
  write(code: Code, at: ts.Node): string {
    const written = code.map((piece) => {
      if (typeof piece === 'string') return piece;
      if (piece.kind === 'quoted') return stringLiteral(piece.text, this.layout.style.quote);
      if (piece.kind === 'hole') return piece.parameter.name.getText();
      if (piece.kind === 'export' && piece.isInline && usesRequire(this.file, this.like)) return this.required(piece);
      return piece.kind === 'slice' ? slice(piece.start, piece.end) : this.names.of(piece, at);
    });
    return written.join('');
  }

  private required({ module, name }: Export): string {
    const { survey, specifiers } = this.services;
    const specifier = survey.project.file(module)
      ? (specifiers.to(module, this.file) ?? specifiers.relative(module, this.file))
      : module;
    return requireInPlace(specifier, name, this.layout.style.quote);
  }

  get usesRequire(): boolean {
    return usesRequire(this.file, this.like);
  }

  statement(text: string): string {
    return text + this.layout.style.semicolon;
  }

  finish(): EditedText<Owner> & { loadsEarly: boolean } {
    const { edits } = this.layout;
    edits.owner = undefined;
    const loadsEarly = new ImportStatements(
      this.services.survey,
      this.layout,
      this.names,
      this.imports,
      usesRequire(this.file, this.like),
    ).update();
    return { ...edits.apply(), loadsEarly };
  }
}
