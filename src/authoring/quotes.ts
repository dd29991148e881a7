// Whether a quote is in a source: in whole words and numbers, whatever its spacing, hyphens, emphasis and quotation marks.

/** Between two of these, a word or a number goes on. Scripts without spaces are left out. */
const JOINED = /^(?:[\d\p{sc=Latn}\p{sc=Cyrl}\p{sc=Grek}]){2}$/u;

interface Bare {
  readonly text: string;
  /** The places in `text` that are in the middle of a word or a number. */
  readonly inside: ReadonlySet<number>;
}

function bare(written: string): Bare {
  const plain = written
    .normalize('NFKC')
    .replace(/[\u00ad\u200b*_]/g, '')
    .replace(/["`‘’‚‛“”„‟«»‹›′]/g, "'")
    .replace(/[‐-―−]/g, '-')
    .replace(/(?<=\p{L})\s*-\s*(?=\p{L})/gu, ' ');
  let text = '';
  const inside = new Set<number>();
  for (let index = 0; index < plain.length; index++) {
    if (/\s/.test(plain.charAt(index))) continue;
    const [before, after] = [plain.slice(Math.max(index - 2, 0), index), plain.slice(index, index + 2)];
    const isInNumber = /\d[.,]\d/.test(before + after.slice(0, 1)) || /\d[.,]\d/.test(before.slice(-1) + after);
    if (isInNumber || JOINED.test(before.slice(-1) + after.slice(0, 1))) inside.add(text.length);
    text += plain.charAt(index);
  }
  return { text, inside };
}

export function quoteFinder(sources: readonly string[]): (quote: string) => boolean {
  const texts = sources.map(bare);
  return (quote) => {
    const wanted = bare(quote).text;
    if (!/[\p{L}\p{N}]/u.test(wanted)) return false;
    return texts.some(({ text, inside }) => {
      for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1))
        if (!inside.has(at) && !inside.has(at + wanted.length)) return true;
      return false;
    });
  };
}
