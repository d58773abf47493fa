// The text of the helper file that tests get their stand-ins from.
import type { StandIn } from '../../decide/tests/model';
import type { Style } from '../text/style';

/**
 * What stands between `«` and `»` is only for TypeScript. Mocking and assertion libraries walk the instances that they
 * are given, so neither stand-in may throw when it is only looked at.
 */
const SOURCES: Readonly<Record<StandIn, string>> = {
  notProvided: `/** Stands in for a service that the test does not use. */
export function notProvided«<T>»(name«: string»)«: T» {
  const standIn«: unknown» = { notProvided: name };
  return standIn« as T»;
}`,
  forwardTo: `/** What libraries read from the objects that they copy, compare or print. */
const PROBE = /^[$@_]|^(constructor|length|then|toJSON|asymmetricMatch)$/;

function memberOf(service«: object», key«: string | symbol»)«: unknown» {
  const member«: unknown» = Reflect.get(service, key);
  if (typeof member !== 'function') return member;
  return new Proxy(member, {
    apply: (method, _this, args) => Reflect.apply(method, service, args),
  });
}

/** Stands in for a service that the test provides later, or replaces. */
export function forwardTo«<T extends object>»(fetch«: () => T»)«: T» {
  const forwarding«: ProxyHandler<T>» = {
    get(_target, key«: string | symbol») {
      try {
        return memberOf(fetch(), key);
      } catch (error) {
        if (typeof key === 'symbol' || PROBE.test(key)) return undefined;
        throw error;
      }
    },
    set: (_target, key, value) => Reflect.set(fetch(), key, value),
  };
  return new Proxy({}« as T», forwarding);
}`,
};

export function standInText(standIns: readonly StandIn[], style: Style, isTyped: boolean, isCommonJs: boolean): string {
  const functions = standIns.map((name) =>
    isCommonJs ? `${SOURCES[name].replace('export ', '')}\nexports.${name} = ${name};` : SOURCES[name],
  );
  return `${functions.join('\n\n')}\n`
    .replace(/«(.*?)»/g, isTyped ? '$1' : '')
    .replace(/^( {2})+/gm, (indent) => style.indent.repeat(indent.length / 2))
    .replace(/;$/gm, style.semicolon)
    .replace(/,(?=\n\s*\})/g, style.trailingCommaInLiterals)
    .replaceAll("'", style.quote)
    .replaceAll('\n', style.eol);
}
