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
  /** Gitignore-style patterns for files that are read but never reported or edited. */
  ignorePattern?: string[];
  onProgress?: (progress: Progress) => void;
}

export interface PlanOptions extends ProjectOptions {
  /** Compile the edits in memory and withdraw those that add an error. On by default. */
  verify?: boolean;
  /** Trust start-up order and treat constructors as harmless. */
  eager?: boolean;
  breakPublicApi?: boolean;
  keepSignatures?: boolean;
  seams?: boolean;
}

export interface Progress {
  stage: 'load' | 'survey' | 'decide' | 'rewrite' | 'verify';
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
  /** Lookups now written in the functions and top-level code that build a lifted class. */
  movedToCallers: number;
  registrations: number;
  files: number;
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
  /** The locators found, by the names the project uses for them. */
  locators: string[];
  bootstrap: string[];
  lookups: LookupReport[];
  files: FileChange[];
  /** Files that could not be read and checks that could not be made, one line each. */
  warnings: string[];
  graph: DependencyGraph;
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
}

export interface CheckResult {
  version: 1;
  root: string;
  locators: string[];
  findings: Finding[];
  warnings: string[];
}

/** A fork of a known container, or an unknown one, as `unlocate.config.json` describes it. */
export interface ContainerDescription {
  package: string;
  /** The built-in adapter whose behaviour it shares. The other settings add to that. */
  like?: 'tsyringe' | 'inversify' | 'typedi' | 'awilix' | 'nest' | 'angular';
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
  ignorePattern?: string[];
  verify?: boolean;
  eager?: boolean;
  breakPublicApi?: boolean;
  keepSignatures?: boolean;
  seams?: boolean;
  containers?: ContainerDescription[];
  check?: {
    maxDependencies?: number;
    rules?: Partial<Record<RuleId, Severity | 'off'>>;
  };
}
