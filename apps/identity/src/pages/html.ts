/** Markup that is safe to send. Whatever else goes into a template is escaped as text. */
export class Html {
  constructor(readonly markup: string) {}
}

type Content = Html | string | false | null | undefined | readonly Content[];

export function html(literals: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(literals.map((literal, index) => literal + markupOf(contents[index])).join(''));
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function markupOf(content: Content): string {
  if (!content) return '';
  if (content instanceof Html) return content.markup;
  if (typeof content !== 'string') return content.map(markupOf).join('');
  return content.replace(/[&<>"']/g, (character) => ENTITIES[character] ?? '');
}
