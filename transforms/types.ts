/** What every command needs in order to read a project. Relative paths start from `cwd`. */
export interface ProjectOptions {
  cwd?: string;
  /** Files or folders whose classes are lifted or checked. Analysis and companion edits cover the project. */
  paths?: string[];
  /** The project's folder, or a tsconfig in it. */
  project?: string;
  /** Files that receive new registrations, in place of the detected ones. */
  bootstrap?: string[];
  /** Locators that detection misses: a name, `Name.method`, or either after `path/to/file#`. */
  locator?: string[];
  /** Treat hand-written `X.getInstance()` and `X.instance` as lookups. */
  singletons?: boolean;
  /** Gitignore-style patterns for files that are read but never reported or edited. */
  ignorePattern?: string[];
  onProgress?: (progress: Progress) => void;
}

export interface PlanOptions extends ProjectOptions {
  /** Compile the edits in memory and withdraw those that add an error. On by default. */
  verify?: boolean;
  /** Trust start-up order and treat constructors as harmless. */
  eager?: boolean;
  /** Classes and functions that it does no harm to build or call sooner. They add to those of the config. */
  trust?: string[];
  /** Also lift the lookups that functions make. */
  functions?: boolean;
  breakPublicApi?: boolean;
  keepSignatures?: boolean;
  seams?: boolean;
  /** Let the project's Prettier load a config or plugin that is code. The config file can't turn this on. */
  format?: boolean;
  /**
   * Also plan with other flags, and list those that help in the plan's `advice`. Each trial takes time, so `if-quick`
   * makes none for a large project without `verify`.
   */
  advice?: boolean | 'if-quick';
}

export interface Progress {
  stage: 'load' | 'survey' | 'decide' | 'rewrite' | 'verify' | 'advise' | 'split';
  done?: number;
  total?: number;
}

export type Outcome = 'injected' | 'factory' | 'seam' | 'left';

export interface ReasonReport {
  code: string;
  message: string;
  remedy: string;
  /** The place that caused it, as `file:line`. */
  at: string;
  /** Flags that may remove the reason. They were not tried. */
  flags?: readonly string[];
  /** The name that `trust` would need in order to remove the reason. */
  trust?: string;
}

/** What a trial plan with more flags gained. */
export interface Advice {
  /** The arguments to add to the command. */
  args: string[];
  /** How many more lookups become plain parameters. */
  plain: number;
  /** How many fewer are left. */
  lifted: number;
  /** How many fewer lookups, and files with lookups, there are outside the bootstrap afterwards, tests apart. */
  outside: number;
  files: number;
  /** The positions in the plan's `lookups` of those that get a better outcome. */
  helps: number[];
  /** The trial was not compiled, though the plan was, so a real run may withdraw some of its edits. */
  isEstimate: boolean;
}

export interface LookupReport {
  file: string;
  line: number;
  column: number;
  class: string;
  token: string;
  outcome: Outcome;
  /** Why it is not a plain parameter. */
  reason?: ReasonReport;
}

export interface Summary {
  lookups: number;
  injected: number;
  factory: number;
  left: number;
  /** Present with `seams` only. */
  seams?: number;
  /** How many of `lookups` are in functions, not in classes. Present with `functions` only. */
  inFunctions?: number;
  /** Lookups now written in the functions and top-level code that build a lifted class. */
  movedToCallers: number;
  registrations: number;
  files: number;
}

export interface LookupCount {
  lookups: number;
  /** The files that make them. */
  files: number;
}

export interface BeforeAndAfter {
  before: LookupCount;
  after: LookupCount;
}

/** The lookups in classes, functions and top-level code, apart from those of the bootstrap and the entry points. */
export interface OutsideBootstrap {
  source: BeforeAndAfter;
  tests: BeforeAndAfter;
}

export interface FileChange {
  /** Relative to the project's root, with forward slashes. */
  path: string;
  /** A unified diff of the decoded text, for people and JSON. */
  diff: string;
  /** The bytes that were read; absent for a new file. */
  before?: Buffer;
  after: Buffer;
}

export interface GraphNode {
  id: string;
  label: string;
  kind: 'class' | 'token';
  file?: string;
  line?: number;
}

export interface GraphEdge {
  from: string;
  to: string;
  /** `declared` was visible in a constructor already; the others were hidden in a lookup. */
  kind: 'declared' | Outcome;
  inCycle: boolean;
}

export interface DependencyGraph {
  nodes: GraphNode[];
  edges: GraphEdge[];
}

export interface Plan {
  version: 1;
  /** The project's absolute path. Every other path is relative to it. */
  root: string;
  summary: Summary;
  outsideBootstrap: OutsideBootstrap;
  /** The locators found, by the names the project uses for them. */
  locators: string[];
  /** When no lookup was found: the hand-written singletons that the option `singletons` would take. */
  singletons?: string[];
  bootstrap: string[];
  lookups: LookupReport[];
  files: FileChange[];
  /** Files that could not be read and checks that could not be made, one line each. */
  warnings: string[];
  graph: DependencyGraph;
  /** Present with the `advice` option only. */
  advice?: Advice[];
}

export type RuleId =
  | 'lookup-in-class'
  | 'container-passed'
  | 'lookup-in-function'
  | 'container-in-test'
  | 'too-many-dependencies'
  | 'constructor-does-work'
  | 'entity-in-container'
  | 'unregistered-token'
  | 'captive-dependency'
  | 'dependency-cycle';

export type Severity = 'error' | 'advice';

export interface Finding {
  rule: RuleId;
  severity: Severity;
  file: string;
  line: number;
  column: number;
  message: string;
  remedy: string;
  /** What the finding is about, with no position in it (`Checkout.buy:Basket`), so that it survives lines moving. */
  subject: string;
  /** The first edition of the search that can see it, where that is above 1. An older baseline makes it advice. */
  since?: number;
}

export interface CheckResult {
  version: 1;
  root: string;
  locators: string[];
  /** When no lookup was found: the hand-written singletons that the option `singletons` would take. */
  singletons?: string[];
  findings: Finding[];
  warnings: string[];
}

/** A fork of a known container, or an unknown one, as `unlocate.config.json` describes it. */
export interface ContainerDescription {
  package: string;
  /** The built-in adapter whose behaviour it shares. The other settings add to that. */
  like?:
    'tsyringe' | 'inversify' | 'typedi' | 'awilix' | 'typescript-ioc' | 'bottlejs' | 'aurelia' | 'nest' | 'angular';
  /** The version of `like` that it was forked from. */
  version?: string;
  /** Exports that are a container, make one, or name its type. Without this, any export may be. */
  exports?: string[];
  methods?: Partial<Record<DescribedMethod, string | string[]>>;
  decorators?: Partial<Record<'injectable' | 'singleton' | 'inject', string>>;
  defaultLifetime?: 'singleton' | 'transient';
}

/** Lookups take the token first; registrations take the token, then the value, class or factory. */
export type DescribedMethod =
  | 'get'
  | 'getAll'
  | 'tryGet'
  | 'has'
  | 'registerValue'
  | 'registerClass'
  | 'registerSingleton'
  | 'registerFactory'
  | 'createChild'
  | 'reset';

/** The contents of `unlocate.config.json`. Its paths start from the project's root. */
export interface Config {
  bootstrap?: string[];
  locator?: string[];
  singletons?: boolean;
  ignorePattern?: string[];
  verify?: boolean;
  eager?: boolean;
  trust?: string[];
  functions?: boolean;
  breakPublicApi?: boolean;
  keepSignatures?: boolean;
  seams?: boolean;
  containers?: ContainerDescription[];
  check?: {
    maxDependencies?: number;
    rules?: Partial<Record<RuleId, Severity | 'off'>>;
  };
}
