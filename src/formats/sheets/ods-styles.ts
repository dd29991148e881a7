// What an .ods file's styles say about the meaning of a cell.
import type { Attributes } from './archive.js';

interface Style {
  readonly parent?: string | undefined;
  /** The name of its number format. */
  readonly format?: string | undefined;
  isStruck?: boolean;
  isHidden?: boolean;
  kind?: 'text' | 'duration' | undefined;
}

/** Parents may form a ring. */
const MOST_ANCESTORS = 16;

export class OdsStyles {
  private readonly byName = new Map<string | undefined, Style>();
  private current: Style = {};

  open(element: string, attributes: Attributes): void {
    if (element === 'style' || element.endsWith('-style')) {
      const isElapsed = attributes['number:truncate-on-overflow'] === 'false';
      this.current = {
        parent: attributes['style:parent-style-name'],
        format: attributes['style:data-style-name'],
        kind: element === 'text-style' ? 'text' : isElapsed ? 'duration' : undefined,
      };
      if (attributes['style:name']) this.byName.set(attributes['style:name'], this.current);
    }
    // A format with sections for numbers is filed under its last one, which is for text.
    if (element === 'map' && this.current.kind === 'text')
      this.current.kind = this.byName.get(attributes['style:apply-style-name'])?.kind;
    // LibreOffice may write either of these without the other.
    const line = ['style', 'type'].flatMap((key) => attributes[`style:text-line-through-${key}`] ?? []);
    if (element === 'text-properties' && line.length > 0) this.current.isStruck = !line.includes('none');
    if (element === 'table-properties') this.current.isHidden = attributes['table:display'] === 'false';
  }

  /** The style's own, or else that of its nearest ancestor. */
  get<Key extends keyof Style>(name: string | undefined, key: Key): Style[Key] | undefined {
    let style = this.byName.get(name);
    for (let left = MOST_ANCESTORS; style && style[key] === undefined && left > 0; left--)
      style = this.byName.get(style.parent);
    return style?.[key];
  }

  kindOf(name: string | undefined): Style['kind'] {
    return this.get(this.get(name, 'format'), 'kind');
  }
}
