// Reads the registrations that decorators and lists of providers make.
import type { ts } from '../../compiler';
import type { Symbols } from '../symbols';
import { readDecoratorRegistrations } from './decorator-registrations';
import type { Registration } from './facts';
import type { Libraries } from './libraries';
import type { LibraryDecorator } from './library-decorators';
import { readProviderLists } from './provider-lists';

export type { LibraryDecorator };

/** The decorators on a node that a container library exports. */
export function libraryDecorators(_: Symbols, libraries: Libraries, node: ts.Node): readonly LibraryDecorator[] {
  return libraries.decorators.on(node);
}

/** Registrations made by class decorators and by modules' lists of providers. */
export function readDeclarations(symbols: Symbols, libraries: Libraries): Registration[] {
  return [...readDecoratorRegistrations(symbols, libraries), ...readProviderLists(symbols, libraries)];
}

/** Whether a library's decorator puts another constructor in the class's place. */
export function wrapsClass({ is }: Pick<LibraryDecorator, 'is'>): boolean {
  return is.role === 'class-decorator' && Boolean(is.wrapsClass);
}
