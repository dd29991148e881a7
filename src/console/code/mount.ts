// What the editor and the view of differences share.
import { xml } from '@codemirror/lang-xml';
import { yaml } from '@codemirror/lang-yaml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView, highlightSpecialChars, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const COLOURS = HighlightStyle.define([
  { tag: [tags.propertyName, tags.tagName], color: 'var(--accent)', fontWeight: '600' },
  { tag: [tags.string, tags.attributeValue], color: 'var(--open)' },
  { tag: [tags.comment, tags.attributeName], color: 'var(--muted)' },
]);

const LOOK = EditorView.theme({
  '&': { maxHeight: '68vh', fontSize: '13px', border: '1px solid var(--edge)', borderRadius: '6px' },
  '&.cm-focused': { outline: '2px solid var(--accent)' },
  '.cm-content': { caretColor: 'var(--ink)' },
  '.cm-gutters, .cm-panels, .cm-tooltip': {
    backgroundColor: 'var(--page)',
    color: 'var(--muted)',
    borderColor: 'var(--rule)',
  },
  '.cm-collapsedLines': { background: 'var(--page)', color: 'var(--muted)' },
  '.cm-remark': { padding: '2px 8px', borderLeft: '3px solid', fontFamily: 'system-ui', whiteSpace: 'normal' },
  '.cm-remark.error': { color: 'var(--bad)' },
  '.cm-remark.warning': { color: 'var(--open)' },
});

/** In a shadow root its styles are adopted, not inline, so the page's policy need not allow those. */
export function mount(host: HTMLElement, path: string, doc: string, extensions: Extension): EditorView {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  const language = /\.ya?ml$/i.test(path) ? yaml() : /\.(dmn|xml)$/i.test(path) ? xml() : [];
  const named = EditorView.contentAttributes.of({ 'aria-label': path, tabindex: '0' });
  const basics = [lineNumbers(), highlightSpecialChars(), EditorView.lineWrapping, syntaxHighlighting(COLOURS), LOOK];
  return new EditorView({ root, parent: root, doc, extensions: [basics, language, named, extensions] });
}
