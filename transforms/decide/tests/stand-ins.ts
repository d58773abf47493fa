// Where the one helper file for stand-ins goes, and how a test names its functions.
import { posix as path } from 'node:path';
import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { exported, type Export } from '../../syntax/code';
import { isCommonJs } from '../../syntax/modules';
import { isJavaScript } from '../../syntax/nodes';
import { groupBy, lazy, memo } from '../../util/collections';
import type { Owner } from '../model';
import type { StandIn, TestEdit } from './model';

/** Folders that hold tests and their helpers. `__tests__` is not one: Jest runs every file in it. */
const TEST_FOLDER = /^(tests?|specs?)$/;
const STEM = 'stand-ins';

export class HelperFiles {
  private readonly testsByKind = lazy(() =>
    groupBy(
      this.survey.project.files.filter((file) => this.survey.project.isTest(file) && !file.isDeclarationFile),
      (file) => this.kindOf(file),
    ),
  );

  /** The helper that serves a test file. It does not depend on which tests need one, so that a later run finds it again. */
  readonly pathFor = memo((file: ts.SourceFile): string => {
    const { project } = this.survey;
    const root = project.packageOf(file).folder;
    const kin = this.testsByKind().get(this.kindOf(file)) ?? [file];
    const own = kin.find((it) => path.basename(it.fileName).startsWith(STEM) && this.isOurs(it));
    if (own) return own.fileName;

    const parts = commonStart(kin.map(({ fileName }) => path.relative(root, path.dirname(fileName)).split('/')));
    const inner = parts.findIndex((part) => TEST_FOLDER.test(part) || part.startsWith('__'));
    const folder =
      inner >= 0 && TEST_FOLDER.test(parts[inner])
        ? parts.slice(0, inner + 1)
        : [...(inner < 0 ? parts : parts.slice(0, inner)), 'test'];
    // AVA runs every file in a test folder but those under `helpers`.
    const helpers = path.join(root, ...folder, 'helpers');
    const hasHelpers =
      /"ava"/.test(JSON.stringify(project.packageOf(file).manifest)) ||
      kin.some(({ fileName }) => fileName.startsWith(`${helpers}/`));
    const pathOf = (stem: string): string =>
      path.join(hasHelpers ? helpers : path.dirname(helpers), stem + endingOf(file));
    let free = pathOf(STEM);
    for (let number = 2; project.file(free); number++) free = pathOf(`${STEM}-${number}`);
    return free;
  });

  constructor(private readonly survey: Survey) {}

  /** Tests can share a helper if one compiler builds them all, as one kind of module. */
  private kindOf(file: ts.SourceFile): string {
    const { project } = this.survey;
    const { folder } = project.packageOf(file);
    const [top] = path.relative(folder, path.dirname(file.fileName)).split('/');
    return [folder, top, endingOf(file), isJavaScript(file) && isCommonJs(file)].join('\n');
  }

  private isOurs(file: ts.SourceFile): boolean {
    const names = [...this.survey.origins.exportsOf(file).keys()];
    return names.includes('forwardTo') || names.includes('notProvided');
  }
}

/** The stand-ins that one decision uses. */
export class StandIns {
  private readonly edits = new Map<string, TestEdit & { kind: 'helper'; standIns: Set<StandIn> }>();

  constructor(private readonly files: HelperFiles) {}

  use(standIn: StandIn, like: ts.SourceFile, owner: Owner): Export {
    const helper = this.files.pathFor(like);
    const edit = this.edits.get(helper) ?? { kind: 'helper', owner, path: helper, like, standIns: new Set<StandIn>() };
    edit.standIns.add(standIn);
    this.edits.set(helper, edit);
    return exported(helper, standIn);
  }

  get all(): TestEdit[] {
    return [...this.edits.values()];
  }
}

function endingOf({ fileName }: ts.SourceFile): string {
  return path.extname(fileName).replace(/x$/, '');
}

function commonStart([first, ...others]: readonly string[][]): string[] {
  const length = first.findIndex((part, index) => others.some((it) => it[index] !== part));
  return length < 0 ? first : first.slice(0, length);
}
