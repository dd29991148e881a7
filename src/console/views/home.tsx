// Every ruleset that the token reaches, and a way to begin a new one.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RulesetState } from '../../wire/rulesets.js';
import { type Account, may } from '../account.js';
import { linkTo } from '../address.js';
import { useCall, useLoaded, valueIn } from '../calls.js';
import { draftNames, keepDraft, keptDraft } from '../editor/drafts.js';
import { filesOf, UPLOADABLE } from '../editor/files.js';
import { Form, Paged, Shown, TextField } from '../parts/common.js';
import { labelOf } from '../subject.js';

const STATES = { ok: '', stale: 'its files have errors', broken: 'does not load', archived: 'archived' };
const BLANK_TABLE = { 'table.csv': 'If,Then\nAmount,Decision\nunder 100,approve\nany,refer\n' };

function List({ account, states }: { account: Account; states: readonly RulesetState[] }): VNode {
  const [search, setSearch] = useState('');
  const drafts = draftNames(account);
  const rows = [
    ...drafts
      .filter((name) => !states.some((state) => state.name === name))
      .map((name) => ({ name, note: 'not published yet' })),
    ...states.map(({ name, source, state }) => ({
      name,
      note: [source === 'disk' ? 'on disk' : 'published', STATES[state]].filter(Boolean).join(', '),
    })),
  ];
  return (
    <>
      <TextField label="Find" type="search" value={search} onInput={setSearch} />
      {rows.length === 0 && <p>The service has no rulesets yet.</p>}
      <Paged items={rows.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))}>
        {({ name, note }) => (
          <div class="line">
            <span>
              <a href={linkTo({ ruleset: name, ...(drafts.includes(name) && { view: 'Edit' }) })}>{labelOf(name)}</a>
            </span>
            {drafts.includes(name) && <span class="mark">you have a draft</span>}
            <small>{note}</small>
          </div>
        )}
      </Paged>
    </>
  );
}

function Begin({ account, taken }: { account: Account; taken: readonly string[] }): VNode {
  const [name, setName] = useState('');
  const [chosen, setChosen] = useState<readonly File[]>([]);
  const [outcome, call] = useCall<void>();
  const begin = async (): Promise<void> => {
    const ruleset = name.trim();
    if (!/^\w[\w.-]*(\/\w[\w.-]*)*$/.test(ruleset))
      throw new Error('give it a name of letters, digits, "_", "." and "-", with no spaces');
    if (taken.includes(ruleset) || keptDraft(account, ruleset))
      throw new Error(`there is already a ruleset called ${ruleset}`);
    const files = chosen.length > 0 ? await filesOf(chosen) : BLANK_TABLE;
    if (!keepDraft(account, ruleset, { base: null, files }))
      throw new Error('the browser has no room to keep these files');
    location.assign(linkTo({ ruleset, view: 'Edit' }));
  };
  return (
    <section>
      <h2>A new ruleset</h2>
      <Form action="Begin" onSubmit={() => call(begin)}>
        <TextField label="Name" hint="As backends will call it" value={name} onInput={setName} />
        <label class="field">
          <strong>Files</strong>
          <input
            type="file"
            multiple
            accept={UPLOADABLE}
            onChange={({ currentTarget }) => setChosen([...(currentTarget.files ?? [])])}
          />
          <small>A workbook, CSV, DMN or YAML. With none, it begins as a small table.</small>
        </label>
      </Form>
      <Shown outcome={outcome}>{() => null}</Shown>
    </section>
  );
}

/** For a token that may not list them. */
function ByName(): VNode {
  const [ruleset, setRuleset] = useState('');
  return (
    <Form action="Open" onSubmit={() => location.assign(linkTo({ ruleset }))}>
      <TextField label="Ruleset" hint="This token may not list the rulesets" value={ruleset} onInput={setRuleset} />
    </Form>
  );
}

export function Home({ account }: { account: Account }): VNode {
  const canList = may(account, 'read');
  const list = useLoaded(async (signal) => (canList ? (await account.client.listRulesets({ signal })).items : []));
  return (
    <>
      <h1>Rulesets</h1>
      <div class="columns wide-first">
        <section>
          {canList ? (
            <Shown outcome={list}>{(states) => <List account={account} states={states} />}</Shown>
          ) : (
            <ByName />
          )}
        </section>
        {may(account, 'read', 'publish') && (
          <Begin account={account} taken={(valueIn(list) ?? []).map(({ name }) => name)} />
        )}
      </div>
    </>
  );
}
