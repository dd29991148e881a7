// The text of a document: a PDF, a Word file, or text in any encoding. The readers are loaded when they are used.
import type { Diagnostics } from '../common/diagnostics.js';
import { messageOf } from '../common/errors.js';
import { startOf } from '../common/position.js';
import { decodeText } from './encodings.js';

async function textOfPdf(file: string, bytes: Buffer, diagnostics: Diagnostics): Promise<string> {
  const { extractText, getDocumentProxy } = await import('unpdf');
  const { text: pages } = await extractText(await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 }));
  const blank = pages.flatMap((page, index) => (page.trim() === '' ? [index + 1] : []));
  if (blank.length > 0 && blank.length < pages.length)
    diagnostics.warn(
      startOf(file),
      'unreadable_file',
      `no text was found on page ${blank.join(', ')}; a scanned page is not read`,
    );
  return pages.join('\n\n');
}

/** As HTML, and not as bare text, in which a table's rows would run together. */
async function textOfWord(bytes: Buffer): Promise<string> {
  const [{ default: mammoth }, { Parser }] = await Promise.all([import('mammoth'), import('htmlparser2')]);
  const { value } = await mammoth.convertToHtml(
    { buffer: bytes },
    { convertImage: mammoth.images.imgElement(async () => ({ src: '' })) },
  );
  let [text, cells] = ['', 0];
  const ending = (tag: string): string =>
    /^t[dh]$/.test(tag) ? '\t' : /^(p|h\d|li|br)$/.test(tag) ? (cells > 0 ? ' ' : '\n') : tag === 'tr' ? '\n' : '';
  new Parser({
    onopentag(tag) {
      if (/^t[dh]$/.test(tag)) cells++;
      if (tag === 'li') text += '\n- ';
    },
    ontext(more) {
      text += more;
    },
    onclosetag(tag) {
      if (/^t[dh]$/.test(tag)) cells--;
      text += ending(tag);
    },
  }).end(value);
  return text;
}

/** The kind is told from the first bytes, since a download is often misnamed. */
export async function readDocument(file: string, bytes: Buffer, diagnostics: Diagnostics): Promise<string | undefined> {
  const start = bytes.subarray(0, 5).toString('latin1');
  const refuse = (problem: string): undefined => diagnostics.error(startOf(file), 'unreadable_file', problem);
  if (start.startsWith('\xd0\xcf') || start === '{\\rtf')
    return refuse('an old or locked Word file cannot be read; save it as .docx or PDF');
  let text: string | undefined;
  try {
    if (start === '%PDF-') text = await textOfPdf(file, bytes, diagnostics);
    else text = start.startsWith('PK\x03') ? await textOfWord(bytes) : decodeText(file, bytes, diagnostics);
  } catch (error) {
    return refuse(
      `it cannot be read as a ${start === '%PDF-' ? 'PDF' : 'Word (.docx)'} file: ${messageOf(error).slice(0, 200)}`,
    );
  }
  return text?.trim() === '' ? refuse('it holds no text; a scan must have its text recognised first') : text;
}
