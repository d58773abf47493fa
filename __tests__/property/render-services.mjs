// The services of a generated program. They never reveal the identity of a stateless object, which may become shared.
import { block, classWith, lines } from './text.mjs';

/** What a constructor may make without any effect. */
const MADE = {
  collection: { field: "private readonly made = new Map([['a', 1]]);", read: 'this.made.size' },
  'bound-method': { field: 'private readonly made = this.peek.bind(this);', read: 'typeof this.made' },
  helper: { field: "private readonly made = shout(['a', 'b']);", read: 'this.made' },
};

/** The spellings in which a constructor reads settings that the program may change. */
const SETTINGS_READS = {
  property: 'this.mode = settings.mode.toUpperCase();',
  pattern: 'const { mode } = settings;\nthis.mode = mode;',
  spread: 'this.mode = { ...settings }.mode;',
  text: 'this.mode = JSON.stringify({ settings });',
};

export function renderService({ name, stateful, hasEffect, makes, readsSettings, needs, peeksAt }, dialect) {
  const parameter = needs ? `${dialect.inject(needs.name)}private readonly inner: Service` : '';
  const statements = [hasEffect && `note('built ${name}');`, SETTINGS_READS[readsSettings]].filter(Boolean);
  const parts = [
    `'${name}'`,
    stateful && '++this.uses',
    MADE[makes]?.read,
    readsSettings && 'this.mode',
    needs && 'this.inner.use()',
  ];
  return classWith(`${dialect.decorate}export class ${name} implements Service`, [
    lines([stateful && 'private uses = 0;', MADE[makes]?.field, readsSettings && 'private readonly mode: string;']),
    (needs || statements.length > 0) && block(`constructor(${parameter})`, statements).replace('{\n\n}', '{}'),
    block('use(): string', `return [${parts.filter(Boolean).join(', ')}].join(':');`),
    block('peek(): string', `return ${peeksAt ? `'>' + ${dialect.lookUp(peeksAt)}.use()` : "''"};`),
  ]);
}
