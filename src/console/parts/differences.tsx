// How two versions' files differ.
import type { VNode } from 'preact';
import type { Files } from '../../wire/analysis.js';
import { TextDifference } from './heavy.js';

export function changedPaths(before: Files, after: Files): string[] {
  const textOf = (content: Files[string] | undefined): string | undefined =>
    typeof content === 'object' ? content.base64 : content;
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].filter(
    (path) => textOf(before[path]) !== textOf(after[path]),
  );
}

export function Differences({ before, after }: { before: Files; after: Files }): VNode {
  const paths = changedPaths(before, after);
  if (paths.length === 0) return <p>The files are the same.</p>;
  return (
    <>
      {paths.map((path) => {
        const [was = '', is = ''] = [before[path], after[path]];
        const fate = !(path in before) ? 'added' : path in after ? 'changed' : 'removed';
        return (
          <div key={path}>
            <h3>
              {path}, {fate}
            </h3>
            {typeof was === 'string' && typeof is === 'string' ? (
              <TextDifference path={path} before={was} after={is} />
            ) : (
              <p class="muted">It is not text, so its lines cannot be shown.</p>
            )}
          </div>
        );
      })}
    </>
  );
}
