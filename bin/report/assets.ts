import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Assets {
  script: string;
  styles: string;
}

/** The page's script and styles, which `bundle.mjs` builds from `browser/` into the folder beside this module. */
export function readAssets(): Assets {
  const read = (name: string): string => readFileSync(join(__dirname, 'browser', name), 'utf8');
  return { script: read('main.js'), styles: read('main.css') };
}
