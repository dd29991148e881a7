// The draft's files: a choice among them, and the one that is open.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Decision, RulewellClient } from '../../client/index.js';
import type { CheckReply, Files } from '../../wire/analysis.js';
import type { Outline } from '../../wire/editing.js';
import type { Question } from '../../wire/evaluate.js';
import { useCall, useLoaded } from '../calls.js';
import { marksOf } from '../grid/marks.js';
import { Button, Shown } from '../parts/common.js';
import { CodeEditor } from '../parts/heavy.js';
import { downloadFiles, fileOf, filesOf, isSheet, UPLOADABLE, withTableReplaced } from './files.js';
import { SheetPane } from './sheet-pane.js';

/** A new object opens the file afresh. */
export interface Place {
  readonly path: string;
  readonly line?: number;
}

interface Props {
  readonly client: RulewellClient;
  readonly ruleset: string;
  readonly files: Files;
  readonly place: Place;
  /** The last that loaded. */
  readonly outline: Outline | undefined;
  /** As last read, so that they do not flicker with each edit. */
  readonly columns: CheckReply['columns'];
  /** These two are undefined unless they are of the files as they now are. */
  readonly check: CheckReply | undefined;
  readonly reply: Decision | undefined;
  onFiles(files: Files, open?: string): void;
  onPlace(place: Place): void;
  onTry(question: Question): void;
}

const isTest = (path: string): boolean => /(^|\/)tests?(\/|\.)|\.test\./i.test(path);

/** A workbook stands for each of its sheets that is used. */
export function pathsOf(files: Files, outline: Outline | undefined): string[] {
  const tables = outline?.tables.map(({ file }) => file) ?? [];
  const paths = Object.keys(files).flatMap((path) => {
    const sheets = tables.filter((table) => table !== path && fileOf(table) === path);
    return sheets.length > 0 ? [...sheets, ...tables.filter((table) => table === path)] : path;
  });
  return [...new Set(paths)].sort((a, b) => Number(isTest(a)) - Number(isTest(b)));
}

function Text({ files, place, check, onFiles }: Props): VNode {
  const { path, line } = place;
  const text = files[path];
  if (typeof text !== 'string')
    return <p class="note">This file cannot be edited here. Change it elsewhere, and upload it again.</p>;
  const goTo = line === undefined ? undefined : (place as Required<Place>);
  return (
    <CodeEditor
      {...{ path, text, goTo }}
      diagnostics={check?.diagnostics}
      onChange={(next) => onFiles({ ...files, [path]: next })}
    />
  );
}

function Sheet(props: Props): VNode {
  const { client, files, place, outline, columns, check, reply, onFiles, onTry } = props;
  const { path, line } = place;
  const read = useLoaded(async (signal) => {
    const { sheets = [] } = await client.outline({ files, sheets: true }, { signal });
    return sheets.find(({ file }) => file === path) ?? null;
  });
  return (
    <Shown outcome={read}>
      {(sheet) =>
        sheet === null ? (
          <Text {...props} />
        ) : (
          <SheetPane
            {...{ client, files, sheet, onFiles, onTry }}
            marks={marksOf(path, outline, { columns, diagnostics: check?.diagnostics ?? [] }, reply)}
            goTo={line === undefined ? undefined : (place as Required<Place>)}
            onText={(text) => onFiles({ ...files, [path]: text })}
          />
        )
      }
    </Shown>
  );
}

/** A file takes the place of its namesake. A table with another name may take that of the table that is open. */
function withUploaded(files: Files, open: string, name: string, content: Files[string]): [Files, string] {
  const namesake = Object.keys(files).find((path) => fileOf(path).split('/').at(-1) === name);
  if (namesake !== undefined)
    return [{ ...files, [namesake]: content }, fileOf(open) === fileOf(namesake) ? open : namesake];
  const path = fileOf(open).replace(/[^/]*$/, () => name);
  const isReplacing =
    isSheet(open) && isSheet(name) && confirm(`Should ${name} replace ${open}? Cancel adds it as another file.`);
  return isReplacing ? [withTableReplaced(files, open, path, content), path] : [{ ...files, [name]: content }, name];
}

export function FilePane(
  props: Props & { /** Rises whenever the files are replaced from outside the pane. */ edition: number },
): VNode {
  const { client, ruleset, files, place, outline, edition, onFiles, onPlace } = props;
  const { path } = place;
  const [isAsText, setAsText] = useState(false);
  const [outcome, call] = useCall<void>();
  const paths = pathsOf(files, outline);
  const isTextSheet = isSheet(path) && typeof files[path] === 'string';
  const isUnused =
    isSheet(path) &&
    !isTest(path) &&
    Object.keys(files).length > 1 &&
    outline?.tables.every(({ file }) => fileOf(file) !== fileOf(path)) &&
    !Object.values(files).some((text) => typeof text === 'string' && text.includes(fileOf(path).replace(/.*\//, '')));
  const upload = (field: HTMLInputElement): void =>
    call(async () => {
      const [uploaded] = Object.entries(await filesOf([...(field.files ?? [])]));
      field.value = '';
      if (uploaded) onFiles(...withUploaded(files, path, ...uploaded));
    });
  const save = (): void =>
    call(async (signal) =>
      downloadFiles(ruleset, files, (await client.outline({ files, sheets: true }, { signal })).sheets ?? []),
    );
  const remove = (): void => {
    const rest = Object.fromEntries(Object.entries(files).filter(([name]) => fileOf(name) !== fileOf(path)));
    if (confirm(`Remove ${fileOf(path)} from the draft?`)) onFiles(rest, pathsOf(rest, outline)[0]);
  };
  const Body = isSheet(path) && !(isAsText && isTextSheet) ? Sheet : Text;
  return (
    <section class="files">
      <div class="tools">
        {paths.map((other) => (
          <button
            key={other}
            type="button"
            class="tab"
            aria-pressed={other === path}
            onClick={() => onPlace({ path: other })}
          >
            {other}
          </button>
        ))}
      </div>
      {isUnused && <p class="note warning">No file of the ruleset names this one as a table.</p>}
      <Body key={`${edition} ${path}`} {...props} />
      <div class="tools">
        {isTextSheet && (
          <Button onClick={() => setAsText(!isAsText)}>{isAsText ? 'Show as a grid' : 'Show as text'}</Button>
        )}
        <label class="upload">
          Upload a file{' '}
          <input type="file" accept={UPLOADABLE} onChange={({ currentTarget }) => upload(currentTarget)} />
        </label>
        <Button onClick={save}>Download</Button>
        {Object.keys(files).length > 1 && <Button onClick={remove}>Remove this file</Button>}
      </div>
      <Shown outcome={outcome}>{() => null}</Shown>
    </section>
  );
}
