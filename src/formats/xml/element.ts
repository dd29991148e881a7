// An XML element, with the place where it was written.
import type { Position } from '../../common/position.js';

/** Its position is that of its "<". */
export interface XmlElement extends Position {
  /** Without its prefix. */
  readonly name: string;
  /** The URI, or "" if it has none. */
  readonly namespace: string;
  /** By name as written, prefix and all. */
  readonly attributes: ReadonlyMap<string, string>;
  /** The URI of each prefix in scope. The default namespace is under "". */
  readonly prefixes: ReadonlyMap<string, string>;
  readonly children: readonly XmlElement[];
  /** Its own text and CDATA, joined. */
  readonly text: string;
  readonly textAt: Position;
}
