// A Word file's text, as its reader sees it: with tables and clause numbers, and without what is hidden or struck out.
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { Parser } from 'htmlparser2';
import mammoth from 'mammoth';

const MOST_PART_BYTES = 64 * 1024 * 1024;
const RUN = /<w:r[ >].*?<\/w:r>/gs;
const UNSEEN = /<w:(vanish|d?strike)(?![^>]*"(0|false|off)")[ /]/;

function textIn(xml: string): string {
  let text = '';
  new Parser(
    { ontext: (more) => (text += more), onclosetag: (tag) => (text += tag === 'w:p' ? ' ' : '') },
    { xmlMode: true },
  ).end(xml);
  return text.trim();
}

/** By way of HTML, since in bare text a table's rows would run together. */
function textOfHtml(html: string): string {
  let [text, cells] = ['', 0];
  /** For each open list, the items so far; NaN for bullets. */
  const lists: number[] = [];
  let clauses = 0;
  new Parser({
    onopentag(tag) {
      if (/^t[dh]$/.test(tag)) [text, cells] = [`${text}| `, cells + 1];
      if (tag === 'sup') text += '[^';
      // Clauses usually count on past the paragraphs between them.
      if (/^[ou]l$/.test(tag)) lists.push(tag === 'ul' ? Number.NaN : lists.length === 0 ? clauses : 0);
      if (tag !== 'li') return;
      lists.push((lists.pop() ?? Number.NaN) + 1);
      clauses = lists[0] || clauses;
      text += `\n${lists.at(-1) ? `${lists.filter(Boolean).join('.')}.` : '-'} `;
    },
    ontext(more) {
      text += more;
    },
    onclosetag(tag) {
      if (/^t[dh]$/.test(tag)) cells--;
      if (/^[ou]l$/.test(tag)) lists.pop();
      if (tag === 'sup') text += ']';
      if (tag === 'tr') text += '|\n';
      if (/^(p|h\d|li|br)$/.test(tag)) text += cells > 0 ? ' ' : '\n';
    },
  }).end(html);
  return text;
}

export async function textOfWord(bytes: Buffer, warn: (problem: string) => void): Promise<string> {
  const parts = unzipSync(bytes, {
    filter: ({ name, originalSize }) => /\.(xml|rels)$/.test(name) && originalSize <= MOST_PART_BYTES,
  });
  const unseen: string[] = [];
  const margins = new Set<string>();
  for (const [name, part] of Object.entries(parts).filter(([path]) => /^word\/\w+\.xml$/.test(path))) {
    const xml = strFromU8(part).replace(RUN, (run) => (UNSEEN.test(run) && unseen.push(textIn(run)) ? '' : run));
    parts[name] = strToU8(xml);
    if (/header|footer/.test(name) && textIn(xml)) margins.add(`[On each page: ${textIn(xml)}]\n`);
  }
  if (unseen.some(Boolean))
    warn(`hidden or struck-out text was left out: ${JSON.stringify(unseen.join(' ').slice(0, 200))}`);
  const { value: html } = await mammoth.convertToHtml(
    { buffer: Buffer.from(zipSync(parts, { level: 0 })) },
    { convertImage: mammoth.images.imgElement(async () => ({ src: '' })) },
  );
  if (html.includes('<ol'))
    warn('its numbered clauses were counted afresh, so their numbers may differ from those in Word');
  if (html.includes('<img')) warn('its pictures are not read');
  return [...margins, textOfHtml(html)].join('');
}
