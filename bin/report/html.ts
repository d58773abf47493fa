/** Markup that is safe to put on the page as it is. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | number | false | undefined | Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** A template that escapes everything put into it except other templates, so that users' text stays text. */
export function html(literals: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(
    literals.map((literal, index) => literal.replace(/\n\s+/g, '\n') + toMarkup(contents[index])).join(''),
  );
}

/** JSON for a `<script>` element, which no string in it can close. */
export function embeddedJson(value: unknown): Html {
  return new Html(JSON.stringify(value).replaceAll('<', '\\u003c'));
}

function toMarkup(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(toMarkup).join('');
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}
