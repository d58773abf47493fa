import { ts } from '../../compiler';
import { listed } from '../../containers/providers';
import { argumentsOfDecorator, calleeOfDecorator, decoratorsOf } from '../../syntax/nodes';
import { entryOf } from '../../util/collections';
import type { Symbols } from '../symbols';
import type { Registration } from './facts';
import type { Libraries, LibraryLocator } from './libraries';

export interface LibraryDecorator {
  node: ts.Decorator;
  locator: LibraryLocator;
  name: string;
}

/** The decorators on a node that a container library exports. */
export function libraryDecorators({ values }: Symbols, libraries: Libraries, node: ts.Node): LibraryDecorator[] {
  return decoratorsOf(node).flatMap((decorator) => {
    const exported = libraries.exportOf(values.constant(calleeOfDecorator(decorator)));
    return exported ? [{ node: decorator, ...exported }] : [];
  });
}

/** Registrations made by class decorators and by modules' lists of providers. */
export function readDeclarations(symbols: Symbols, libraries: Libraries): Registration[] {
  const byDecorator = symbols.classes.all.flatMap((cls) =>
    libraryDecorators(symbols, libraries, cls.node).flatMap(({ node, locator, name }) => {
      const declared =
        entryOf(locator.library.adapter.classDecorators, name)?.(
          argumentsOfDecorator(node),
          cls.node,
          locator.library.reader,
        ) ?? [];
      return declared.map((it): Registration => ({ ...it, node, container: { locator, id: 'root' }, by: 'decorator' }));
    }),
  );

  const byList = libraries.locators.flatMap((locator) => {
    const {
      adapter: { providers },
      reader,
    } = locator.library;
    const properties =
      providers?.properties.flatMap((name) =>
        symbols.index.propertiesNamed(name).map((property) => ({ name, module: property.parent })),
      ) ?? [];
    return properties.flatMap(({ name, module }) =>
      listed(module, name, reader).flatMap((node): Registration[] => {
        const declared = providers!.read(node, reader);
        return declared && ts.isObjectLiteralExpression(module)
          ? [{ ...declared, node, module, container: { locator }, by: 'list' }]
          : [];
      }),
    );
  });
  return [...byDecorator, ...byList];
}
