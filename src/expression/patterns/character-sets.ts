// The sets of characters that XPath has names for and RE2 does not: Unicode's blocks, and those of XML names.
import { createRequire } from 'node:module';

type Stretch = readonly [first: number, last: number];

interface UnicodeBlocks {
  listUnicodeBlocks(): Set<string>;
  unicodeBlockInfo(name: string): { first: number; last: number } | undefined;
}

const LAST_CODE = 0x10ffff;
const stretchesOf = (text: string): Stretch[] =>
  text.split(' ').map((part) => {
    const [first = 0, last = first] = part.split('-').map((hex) => Number.parseInt(hex, 16));
    return [first, last];
  });

const NAME_START = stretchesOf(
  '3A 41-5A 5F 61-7A C0-D6 D8-F6 F8-2FF 370-37D 37F-1FFF 200C-200D 2070-218F 2C00-2FEF 3001-D7FF F900-FDCF FDF0-FFFD 10000-EFFFF',
);
const NAME_PART = [...NAME_START, ...stretchesOf('2D-2E 30-39 B7 300-36F 203F-2040')].sort(([a], [b]) => a - b);

/** XML Schema knows these by the names that Unicode first gave them. */
const RENAMED = new Map([
  ['Greek', 'GreekandCoptic'],
  ['CombiningMarksforSymbols', 'CombiningDiacriticalMarksforSymbols'],
  ['PrivateUse', 'PrivateUseArea'],
]);

let blocks: Map<string, Stretch[]> | undefined;

function loadBlocks(): Map<string, Stretch[]> {
  const library = createRequire(import.meta.url)('unicode-block') as UnicodeBlocks;
  const byName = new Map<string, Stretch[]>();
  for (const name of library.listUnicodeBlocks()) {
    const block = library.unicodeBlockInfo(name);
    if (block) byName.set(name.replaceAll(' ', ''), [[block.first, block.last]]);
  }
  return byName;
}

function blockNamed(name: string): Stretch[] | undefined {
  blocks ??= loadBlocks();
  return blocks.get(RENAMED.get(name) ?? name);
}

function opposite(stretches: readonly Stretch[]): Stretch[] {
  const firsts = [0, ...stretches.map(([, last]) => last + 1)];
  return firsts
    .map((first, index): Stretch => [first, (stretches[index]?.[0] ?? LAST_CODE + 1) - 1])
    .filter(([first, last]) => first <= last);
}

/** For `\i`, `\c`, `\p{IsBasicLatin}` and their opposites, what stands between a class's brackets. */
export function namedSet(escaped: string): string | undefined {
  const [, letter, block] = /^\\([icIC]$|[pP](?=\{Is([\w-]+)\}$))/.exec(escaped) ?? [];
  if (letter === undefined) return undefined;
  const isOpposite = letter === letter.toUpperCase();
  const stretches = block === undefined ? (letter.toLowerCase() === 'i' ? NAME_START : NAME_PART) : blockNamed(block);
  const spelt = ([first, last]: Stretch): string => `\\x{${first.toString(16)}}-\\x{${last.toString(16)}}`;
  return stretches && (isOpposite ? opposite(stretches) : stretches).map(spelt).join('');
}
