// One text, with what was taken out of it and put into it.
import { unifiedMergeView } from '@codemirror/merge';
import { EditorState } from '@codemirror/state';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { mount } from './mount.js';

export function TextDifference({ path, before, after }: { path: string; before: string; after: string }): VNode {
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const merging = unifiedMergeView({
      original: before,
      mergeControls: false,
      syntaxHighlightDeletions: false,
      collapseUnchanged: { margin: 2 },
      diffConfig: { timeout: 500 },
    });
    const view = mount(host.current as HTMLElement, path, after, [merging, EditorState.readOnly.of(true)]);
    return () => view.destroy();
  }, [path, before, after]);
  return <div ref={host} />;
}
