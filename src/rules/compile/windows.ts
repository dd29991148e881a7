// Gives each template one window for each length of time that rules ask for.
import { getOrAdd } from '../../common/collections.js';
import type { Template, Templates } from '../template.js';
import { Outdated } from './parts.js';

export class Windows {
  /** The templates, and then their windows in order of first use. */
  readonly tables: Map<string, Template>;
  private readonly used = new Set<Template>();

  /** With the tables of an `earlier` version the templates are in use, and can neither gain nor lose a window. */
  constructor(
    templates: Templates,
    private readonly earlier: Templates | undefined,
  ) {
    this.tables = new Map(templates);
  }

  on(template: Template, seconds: number): Template {
    const name = `${template.name}\0${seconds}`;
    const window = getOrAdd(this.tables, name, () => {
      if (this.earlier) return this.earlier.get(name) ?? outdated();
      const made: Template = {
        ...template,
        name,
        index: this.tables.size,
        ttl: seconds,
        source: template,
        windows: [],
      };
      template.windows.push(made);
      return made;
    });
    this.used.add(window);
    return window;
  }

  /** For rules that are not compiled again. */
  reuse(windows: readonly Template[]): void {
    for (const window of windows) this.tables.set(window.name, window);
  }

  /** Those asked for since the last call. */
  takeUsed(): Template[] {
    const used = [...this.used];
    this.used.clear();
    return used;
  }

  /** Once every rule has asked. */
  confirm(): void {
    const isInPlace = [...this.tables.values()].every(({ index }, position) => index === position);
    if (this.earlier && !(isInPlace && this.earlier.size === this.tables.size)) outdated();
  }
}

function outdated(): never {
  throw new Outdated();
}
