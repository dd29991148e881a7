// A file as text, with each diagnostic under its line.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { StateEffect, StateField, type Text } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap, WidgetType } from '@codemirror/view';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Diagnostic } from '../../common/diagnostics.js';
import { mount } from './mount.js';

const MOST_REMARKS = 200;

class Remark extends WidgetType {
  constructor(private readonly diagnostic: Diagnostic) {
    super();
  }

  toDOM(): HTMLElement {
    const { severity, message } = this.diagnostic;
    return Object.assign(document.createElement('div'), { className: `cm-remark ${severity}`, textContent: message });
  }
}

const setRemarks = StateEffect.define<DecorationSet>();
const remarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (kept, { effects, changes }) => effects.find((effect) => effect.is(setRemarks))?.value ?? kept.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

const lineAt = (doc: Text, line: number): ReturnType<Text['line']> => doc.line(Math.min(Math.max(line, 1), doc.lines));

function show(view: EditorView, diagnostics: readonly Diagnostic[]): void {
  const placed = diagnostics
    .slice(0, MOST_REMARKS)
    .map((found) => ({ found, line: lineAt(view.state.doc, found.line) }));
  const underlines = placed.map(({ found: { severity, message, column }, line }) => ({
    from: Math.min(line.from + column - 1, line.to),
    to: line.to,
    severity,
    message,
  }));
  const widgets = placed.map(({ found, line }) =>
    Decoration.widget({ widget: new Remark(found), block: true, side: 1 }).range(line.to),
  );
  view.dispatch(setDiagnostics(view.state, underlines), { effects: setRemarks.of(Decoration.set(widgets, true)) });
}

interface Props {
  readonly path: string;
  readonly text: string;
  /** Undefined while those at hand are for an earlier text. */
  readonly diagnostics: readonly Diagnostic[] | undefined;
  /** A new object moves the cursor there. */
  readonly goTo?: { readonly line: number } | undefined;
  onChange(text: string): void;
}

export function CodeEditor(props: Props): VNode {
  const { path, text, diagnostics, goTo } = props;
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  /** Texts that were typed here, and may come back late. */
  const typed = useRef(new Set([text]));

  useEffect(() => {
    const telling = EditorView.updateListener.of(({ docChanged, state }) => {
      if (!docChanged) return;
      const now = state.doc.toString();
      typed.current.add(now);
      latest.current.onChange(now);
    });
    const keys = keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]);
    const made = mount(host.current as HTMLElement, path, text, [history(), keys, lintGutter(), remarks, telling]);
    view.current = made;
    return () => made.destroy();
  }, [path]);

  useEffect(() => {
    const editor = view.current as EditorView;
    if (!typed.current.has(text)) editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: text } });
    if (editor.state.doc.toString() === text) typed.current = new Set([text]);
  }, [text]);

  useEffect(() => {
    if (diagnostics)
      show(
        view.current as EditorView,
        diagnostics.filter(({ file }) => file === path),
      );
  }, [diagnostics, path]);

  useEffect(() => {
    const editor = view.current as EditorView;
    if (goTo === undefined) return;
    editor.dispatch({ selection: { anchor: lineAt(editor.state.doc, goTo.line).from }, scrollIntoView: true });
    editor.focus();
  }, [goTo]);

  return <div ref={host} />;
}
