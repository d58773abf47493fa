import { ts } from '../compiler';
import type { AnyLift, Need } from '../decide/model';
import { replacedPart } from '../decide/requests';
import { importBindingsOf } from '../syntax/modules';
import { isPlainAssignment, nameOf, wrapped } from '../syntax/nodes';
import type { Survey } from '../survey';
import type { FileWriter } from './file-writer';
import type { Specifiers } from './imports/specifiers';
import { REMOVED } from './text/edits';
import { stringLiteral } from './text/style';

/** Keeps the documented parameters of a JavaScript class in step with its constructor. */
export class JsDoc {
  constructor(
    private readonly survey: Survey,
    private readonly specifiers: Specifiers,
    private readonly writer: FileWriter,
    private readonly lift: AnyLift,
  ) {}

  /** The comment for a new constructor, in a class whose other members have typed comments. */
  forNewConstructor(): string[] {
    const isTyped =
      !this.writer.isTypeScript && /@(param|returns?|type)\s+\{/.test(this.lift.carrier.owner.node.getText());
    return isTyped && !this.lift.takesObject
      ? ['/**', ...this.lift.needs.map((need) => ` * ${this.tagFor(need)}`), ' */']
      : [];
  }

  update(fn: ts.SignatureDeclaration, index: number, removed: ReadonlySet<ts.Node>): void {
    const { layout } = this.writer;
    const comment = this.writer.isTypeScript ? undefined : ts.getJSDocCommentsAndTags(fn).findLast(ts.isJSDoc);
    const tags = comment?.tags?.filter(ts.isJSDocParameterTag) ?? [];
    if (!comment || this.lift.takesObject || tags.length === 0) return;
    const tagOf = (parameter: ts.ParameterDeclaration): ts.JSDocParameterTag | undefined =>
      tags.find(({ name }) => nameOf(name) === nameOf(parameter));
    const needs = this.lift.needs.filter(({ adopts }) => !adopts || !tagOf(adopts));
    const start = comment.pos;
    const indent = layout.indentAt(start);
    const eol = layout.eolAt(start);
    const isOneLine = !layout.text.slice(start, comment.end).includes('\n');

    for (const tag of isOneLine
      ? []
      : fn.parameters
          .filter((it) => removed.has(it) && !this.lift.needs.some(({ adopts }) => adopts === it))
          .flatMap((it) => tagOf(it) ?? [])) {
      const end = layout.text.indexOf(eol, tag.pos);
      if (end < comment.end) layout.edits.replace(layout.lineStart(tag.pos), end, REMOVED);
    }
    const lines = needs.map((need) => `${indent} * ${this.tagFor(need)}${eol}`).join('');
    const next = fn.parameters.slice(index).map(tagOf).find(Boolean);
    const close = comment.end - '*/'.length;
    if (isOneLine)
      layout.edits.replace(
        start,
        comment.end,
        `/**${eol}${indent} * ${layout.text.slice(start + 3, close).trim()}${eol}${lines}${indent} */`,
      );
    else if (next ?? layout.startsLine(close)) layout.edits.insert(layout.lineStart(next?.pos ?? close), lines);
    else layout.edits.insert(close, `${eol}${lines}${indent} `);
  }

  private tagFor(need: Need): string {
    const { kind } = need.request.lookup;
    const service = kind === 'presence' ? 'boolean' : this.serviceType(need);
    const result =
      kind === 'all'
        ? `${service}[]`
        : (need.request.presence ?? kind === 'optional')
          ? `${service} | undefined`
          : service;
    const type =
      need.mode === 'plain'
        ? result
        : `(${need.request.runtimeArguments.map(({ name }) => `${name}: *`).join(', ')}) => ${result}`;
    return `@param {${type.replaceAll('*/', '*\\/')}} ${this.lift.keepsSignature ? `[${need.name}]` : need.name}`;
  }

  private serviceType({ request: { lookup } }: Need): string {
    const { survey, writer } = this;
    const value = wrapped(replacedPart(lookup.node));
    const holder = isPlainAssignment(value.parent) ? value.parent.parent : value.parent;
    const written =
      lookup.node.getSourceFile() === writer.file ? (ts.getJSDocType(holder) ?? ts.getJSDocType(value)) : undefined;
    if (written) return written.getText();

    const registrations =
      (lookup.token &&
        survey.building.registrationsOf.get(lookup.token)?.filter(({ node }) => !survey.project.inTest(node))) ??
      [];
    const made = registrations.flatMap(
      ({ cls, value: given }) =>
        cls ?? (given ? survey.values.classesMade(given).flatMap((it) => survey.classes.at(it) ?? []) : []),
    );
    const cls = lookup.token?.cls ?? (new Set(made).size === 1 ? made[0] : undefined);
    if (!cls || cls.file === writer.file) return cls?.name ?? '*';
    const imported = importBindingsOf(writer.file).find(({ node }) => survey.origins.ofDeclaration(node) === cls.node);
    if (imported) return imported.local;
    const exported = [...survey.origins.exportsOf(cls.file)].find(([, origin]) => origin === cls.node)?.[0];
    const specifier = this.specifiers.to(cls.file.fileName, writer.file);
    if (exported === undefined || specifier === undefined) return '*';
    return `import(${stringLiteral(specifier, writer.layout.style.quote)})${exported === 'default' && !ts.isExternalModule(cls.file) ? '' : `.${exported}`}`;
  }
}
