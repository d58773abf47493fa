import { createHash } from 'node:crypto';
import type { Plan } from '../../transforms/types';
import type { Assets } from './assets';
import { Html, html } from './html';
import { PlanIndex } from './plan-index';
import { changesSection } from './sections/changes';
import { graphSection } from './sections/graph';
import { reasonsSection } from './sections/reasons';
import { toolbar } from './sections/toolbar';
import { totalsSection } from './sections/totals';

/** The whole report as one HTML document. It holds no date and no absolute path, so equal plans give equal bytes. */
export function renderPage(plan: Plan, assets: Assets, projectName?: string): string {
  const index = new PlanIndex(plan);
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${securityPolicy(assets)}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${projectName && `${projectName} · `}unlocate report</title>
      <style>${new Html(assets.styles)}</style>
      <noscript><style>.needs-script { display: none !important }</style></noscript>
    </head>
    <body>
      <header class="masthead">
        <span class="brand">unlocate</span> <span class="project">${projectName ?? 'Migration report'}</span>
        <button id="theme" class="needs-script">Dark theme</button>
      </header>
      <main>
        ${totalsSection(plan)} ${toolbar(plan)}
        ${graphSection(plan, index)} ${reasonsSection(plan, index)} ${changesSection(plan, index)}
      </main>
      <script>${new Html(assets.script)}</script>
    </body>
    </html>
`.markup;
}

/** The page shows private source, so the browser is told to run only our script and to fetch nothing. */
function securityPolicy({ script }: Assets): string {
  const hash = createHash('sha256').update(script).digest('base64');
  return `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'`;
}
