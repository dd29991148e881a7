// The projects that draft a ruleset from a policy, and a way to begin one.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Account } from '../account.js';
import { linkTo } from '../address.js';
import { useCall, useLoaded } from '../calls.js';
import { Form, Paged, Shown, TextField } from '../parts/common.js';
import { localTime } from '../typed.js';
import { ProjectPage } from './project.js';

const linkToProject = (project: string): string => linkTo({ page: 'Projects', project });

function List({ account: { client } }: { account: Account }): VNode {
  const list = useLoaded((signal) => client.listProjects({ signal }));
  const [name, setName] = useState('');
  const [content, setContent] = useState('');
  const [outcome, call] = useCall<void>();
  const begin = async (): Promise<void> => {
    const { id } = await client.createProject({ name: name.trim(), sources: [{ name: 'policy', content }], tests: [] });
    location.assign(linkToProject(id));
  };
  return (
    <>
      <h1>Projects</h1>
      <p class="muted">
        A project turns the text of a policy into a ruleset, each part of which quotes the words that it rests on.
      </p>
      <div class="columns wide-first">
        <section>
          <Shown outcome={list}>
            {({ items }) => (
              <>
                {items.length === 0 && <p>There is no project yet.</p>}
                <Paged items={items}>
                  {({ id, name: its, created_at }) => (
                    <div class="line">
                      <span>
                        <a href={linkToProject(id)}>{its}</a>
                      </span>
                      <small>{localTime(created_at)}</small>
                    </div>
                  )}
                </Paged>
              </>
            )}
          </Shown>
        </section>
        <section>
          <h2>A new project</h2>
          <Form action="Begin" onSubmit={() => call(begin)}>
            <TextField label="Name" hint="What it will be published as" value={name} onInput={setName} />
            <TextField label="The policy's text" type="lines" value={content} onInput={setContent} />
          </Form>
          <Shown outcome={outcome}>{() => null}</Shown>
        </section>
      </div>
    </>
  );
}

export function Projects({ account, id }: { account: Account; id: string | null }): VNode {
  return id === null ? <List account={account} /> : <ProjectPage key={id} account={account} id={id} />;
}
