import fc from 'fast-check';

/**
 * In a template, `·` is a gap that may hold comments and line ends, `¸` is a comma that may be missing,
 * and `«...»` is text that no edit has reason to touch.
 */
const HEADER = `«/* licence */·import·{·Clock¸·}·from·'./clock';»·import·{·Services¸·}·from·'./services';·`;
const LOOKUP = `Services·.get<Clock>(·'clock'¸·)`;
const BYSTANDER = `«idle(·a·:·number¸·)·{·return [·a·,·2¸·];·}»`;

const CONSTRUCTORS = [
  { members: '', argumentList: '' },
  { members: 'constructor·(·)·{·}', argumentList: '' },
  { members: 'constructor·(·private name·:·string¸·)·{·}', argumentList: `'a'¸` },
  { members: 'constructor(·name: string·,·size·=·1¸·)·{·«void [·name, size·];»·}', argumentList: `'a'·,·2¸` },
  { members: 'constructor(·name?: string·,·...rest: number[]·)·{·«void [·name, rest·];»·}', argumentList: '' },
];

const USES = [
  `hour()·{·return ${LOOKUP}·.hour();·}`,
  `hour()·{·const clock·=·${LOOKUP}·;·return clock.hour();·}`,
  `private readonly clock·=·${LOOKUP}·;·hour()·{·return this.clock.hour();·}`,
];

const SUBCLASSES = [
  () => '',
  (argumentList: string) => `export class Child extends Subject·{·constructor·(·)·{·super·(·${argumentList}·)·;·}·}·`,
];

/** A file with one lookup, in its plain form and with comments, commas and line ends scattered through it. */
export interface ScatteredSource {
  plain: string;
  scattered: string;
  untouchable: string[];
}

const template = fc
  .tuple(fc.constantFrom(...CONSTRUCTORS), fc.constantFrom(...USES), fc.constantFrom(...SUBCLASSES))
  .map(
    ([{ members, argumentList }, use, subclass]) =>
      `${HEADER}export class Subject·{·${members}·${use}·${BYSTANDER}·}·${subclass(argumentList)}export const make = () => new Subject·(·${argumentList}·)·;·`,
  );

const gap = fc.oneof(
  { weight: 6, arbitrary: fc.constant(' ') },
  { weight: 4, arbitrary: fc.constantFrom('\n', '\r\n', '\n  ', '\n\n\t') },
  {
    weight: 3,
    arbitrary: fc.constantFrom(' /* # , ) */ ', ' // # , ) }\n', '\r\n  // #\r\n  ', '\n/**\n * # (\n */\n'),
  },
);

export const scatteredSource: fc.Arbitrary<ScatteredSource> = fc
  .tuple(template, fc.infiniteStream(gap), fc.infiniteStream(fc.boolean()))
  .map(([text, gaps, commas]) => {
    let comments = 0;
    const filled = text
      .replaceAll('¸', () => (commas.next().value ? '·,' : ''))
      .replaceAll('·', () => gaps.next().value.replace('#', () => `note${++comments}.`));
    return {
      plain: text.replace(/[«»¸]/g, '').replaceAll('·', ' '),
      scattered: filled.replace(/[«»]/g, ''),
      untouchable: filled.match(/(?<=«)[^»]*/g) ?? [],
    };
  });
