// Names the files that a migration makes, and says what the code that goes into them would load.
import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { nodeOf } from '../../survey/symbols/origins';
import { piecesOf, type Code } from '../../syntax/code';
import { isCommonJs } from '../../syntax/modules';
import { isJavaScript } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import { freeName } from '../shape/words';

export class NewFiles {
  private readonly paths = new Map<string, string>();
  private readonly functions = new Set<string>();

  constructor(private readonly survey: Survey) {}

  /** A package has one new file of each kind, beside the first file that asks for it, in the language of `like`. */
  beside(neighbour: string, names: readonly string[], like: string): string {
    const { listing, packages } = this.survey.project;
    const kind = `${packages.of(neighbour).folder}\0${names[0]}`;
    const known = this.paths.get(kind);
    if (known) return known;

    const home = path.dirname(neighbour);
    const isTaken = (name: string): boolean =>
      listing.some((other) => other.startsWith(`${home}/${name}.`) || other.startsWith(`${home}/${name}/`));
    const made = `${home}/${freeName(names, isTaken)}${path.extname(like).replace(/x$/, '')}`;
    this.paths.set(kind, made);
    return made;
  }

  /** A file and a name for a new function that these files call. Nothing if what its body names would load one of them. */
  functionFor(
    sites: readonly string[],
    body: Code,
    names: readonly string[],
  ): { path: string; name: string } | undefined {
    const { project, programs, index } = this.survey;
    const home = sites.find((site) => !this.isTest(site));
    const kindOf = (site: string): string => {
      const file = project.file(site);
      return [
        project.packages.of(site).folder,
        /jsx?$/.test(site),
        file && isJavaScript(file) && isCommonJs(file),
      ].join();
    };
    const loadsSite = (file: string): boolean => programs.order.loadsAny(file, sites);
    const named = filesNamedIn(this.survey, body);
    const staysInLanguage = named.every((file) => home && /jsx?$/.test(file) === /jsx?$/.test(home));
    if (!home || unique(sites.map(kindOf)).length > 1 || !staysInLanguage || named.some(loadsSite)) return undefined;

    const name = freeName(names, (it) => this.functions.has(it) || index.usesOf(it).length > 0);
    this.functions.add(name);
    return { path: this.beside(home, ['factories', 'factory-registrations'], home), name };
  }

  isTest(site: string): boolean {
    const file = this.survey.project.file(site);
    return file !== undefined && this.survey.project.isTest(file);
  }
}

/** The project's files that declare the values which some code names. */
export function filesNamedIn({ origins, project }: Survey, text: Code): string[] {
  const declarations = piecesOf(text, 'reference')
    .filter(({ typeOnly }) => !typeOnly)
    .flatMap(({ node }) => (ts.isIdentifier(node) ? (nodeOf(origins.byName(node)) ?? []) : node));
  const modules = piecesOf(text, 'export').map(({ module }) => module);
  return [...declarations.map((it) => it.getSourceFile().fileName), ...modules.filter((it) => project.file(it))];
}
