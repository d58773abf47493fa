import { ts } from '../compiler';
import { isFunction, walk } from './nodes';

/** A file's edited text in two parts, of which only the first has to be parsed. */
export interface Outline {
  /** The text, with `{}` for each function body that the edits left alone. */
  text: string;
  /** Those bodies, in the original tree and in order. */
  bodies: ts.Block[];
}

/** A body that holds `word` stays in the text. */
export function outlineOf(original: ts.SourceFile, edited: string, word?: string): Outline {
  const outline: Outline = { text: '', bodies: [] };
  let copied = 0;
  walk(original, (node) => {
    if (!isFunction(node) || !node.body || !ts.isBlock(node.body)) return true;
    const text = original.text.slice(node.pos, node.end);
    const start =
      word !== undefined && text.includes(word, node.body.pos - node.pos) ? -1 : edited.indexOf(text, copied);
    if (start < 0) return true;
    outline.text += `${edited.slice(copied, start + node.body.pos - node.pos)}{}`;
    outline.bodies.push(node.body);
    copied = start + node.end - node.pos;
    return false;
  });
  outline.text += edited.slice(copied);
  return outline;
}
