import { ts } from '../../compiler';
import { nameOf } from '../../syntax/nodes';
import { reachableFrom } from '../../util/graphs';
import type { NameIndex } from './name-index';
import { nodeOf, type Origin, type Origins } from './origins';
import { baseOf } from '../../syntax/declarations';
import { constructorOf, superCallOf } from './values';

export interface ClassInfo {
  kind: 'class';
  node: ts.ClassLikeDeclaration;
  name: string;
  file: ts.SourceFile;
  ctor?: ts.ConstructorDeclaration;
  superCall?: ts.CallExpression;
  parent?: ClassInfo;
  /** What it extends, when that is not one of the project's classes. */
  foreignBase?: ts.Expression;
  children: ClassInfo[];
}

/** The project's classes and how they extend each other. */
export class Classes {
  readonly all: readonly ClassInfo[];
  private readonly byNode: Map<ts.Node, ClassInfo>;

  constructor(index: NameIndex, origins: Origins) {
    this.all = index.classes.filter((node) => !node.getSourceFile().isDeclarationFile).map(describe);
    this.byNode = new Map(this.all.map((cls) => [cls.node, cls]));
    for (const cls of this.all) {
      const parent = this.at(origins.parentOf(cls.node));
      cls.parent = parent && !lineageOf(parent).includes(cls) ? parent : undefined;
      cls.parent?.children.push(cls);
      if (!cls.parent) cls.foreignBase = baseOf(cls.node);
    }
  }

  at(origin: Origin | undefined): ClassInfo | undefined {
    const node = nodeOf(origin);
    return node && this.byNode.get(node);
  }
}

function describe(node: ts.ClassLikeDeclaration): ClassInfo {
  const file = node.getSourceFile();
  const name = nameOf(node) ?? nameOf(node.parent) ?? file.fileName.replace(/^.*\/|\..*$/g, '');
  return { kind: 'class', node, name, file, ctor: constructorOf(node), superCall: superCallOf(node), children: [] };
}

/** The class and its ancestors, nearest first. */
export function lineageOf(cls: ClassInfo): ClassInfo[] {
  const lineage: ClassInfo[] = [];
  for (let current: ClassInfo | undefined = cls; current; current = current.parent) lineage.push(current);
  return lineage;
}

/** The class and its descendants, parents first. */
export function familyOf(cls: ClassInfo): ClassInfo[] {
  return cls.children.length === 0 ? [cls] : [...reachableFrom([cls], ({ children }) => children)];
}

/** Every class whose members an instance of this class, or of a subclass, has. */
export function kinOf(cls: ClassInfo): ClassInfo[] {
  return [...lineageOf(cls).slice(1), ...familyOf(cls)];
}

/** The constructor that runs for this class: its own, or the nearest inherited one. */
export function effectiveConstructor(cls: ClassInfo): ts.ConstructorDeclaration | undefined {
  return lineageOf(cls).find(({ ctor }) => ctor)?.ctor;
}

export function foreignBaseOf(cls: ClassInfo): ts.Expression | undefined {
  return lineageOf(cls).at(-1)!.foreignBase;
}

export function instanceFieldsOf(cls: ClassInfo): ts.PropertyDeclaration[] {
  return cls.node.members
    .filter(ts.isPropertyDeclaration)
    .filter((field) => !(ts.getCombinedModifierFlags(field) & ts.ModifierFlags.Static));
}

/** The `super(...)` calls of its direct subclasses. */
export function superCallsTo({ children }: ClassInfo): ts.CallExpression[] {
  return children.flatMap(({ superCall }) => superCall ?? []);
}
