// The text of a document: a PDF, a Word file, or text in any encoding. The readers are loaded when they are used.
import type { Diagnostics } from '../../common/diagnostics.js';
import { messageOf } from '../../common/errors.js';
import { startOf } from '../../common/position.js';
import { decodeText } from '../encodings.js';

/** The kind is told from the first bytes, since a download is often misnamed. */
export async function readDocument(file: string, bytes: Buffer, diagnostics: Diagnostics): Promise<string | undefined> {
  const start = bytes.subarray(0, 5).toString('latin1');
  const refuse = (problem: string): undefined => diagnostics.error(startOf(file), 'unreadable_file', problem);
  if (start.startsWith('\xd0\xcf') || start === '{\\rtf')
    return refuse('an old or locked Word file cannot be read; save it as .docx or PDF');
  const warn = (problem: string): void => diagnostics.warn(startOf(file), 'suspicious_text', problem);
  let text: string | undefined;
  try {
    if (start === '%PDF-') text = await (await import('./pdf.js')).textOfPdf(bytes, warn);
    else
      text = start.startsWith('PK\x03')
        ? await (await import('./word.js')).textOfWord(bytes, warn)
        : decodeText(file, bytes, diagnostics);
  } catch (error) {
    return refuse(
      `it cannot be read as a ${start === '%PDF-' ? 'PDF' : 'Word (.docx)'} file: ${messageOf(error).slice(0, 200)}`,
    );
  }
  return text?.trim() === '' ? refuse('it holds no text; a scan must have its text recognised first') : text;
}
