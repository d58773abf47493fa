import { ts } from '../compiler';
import { isFunction, walk } from './nodes';

/**
 * A file's edited text, less the bodies of the functions that are unchanged and hold none of the words.
 * It says the same about those words, and is much quicker to parse.
 */
export function outlineFor(words: readonly string[], original: ts.SourceFile, edited: string): string {
  let outline = '';
  let copied = 0;
  walk(original, (node) => {
    if (!isFunction(node) || !node.body || !ts.isBlock(node.body)) return true;
    const body = original.text.slice(node.body.pos, node.end);
    if (words.some((word) => body.includes(word))) return true;
    const head = original.text.slice(node.pos, node.body.pos);
    const start = edited.indexOf(head + body, copied);
    if (start < 0) return true;
    outline += `${edited.slice(copied, start + head.length)}{}`;
    copied = start + head.length + body.length;
    return false;
  });
  return outline + edited.slice(copied);
}
