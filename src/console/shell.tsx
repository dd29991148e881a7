// The header, and the page that the address names.
import type { VNode } from 'preact';
import type { Right } from '../wire/access.js';
import { type Account, may } from './account.js';
import { linkTo, useAddress } from './address.js';
import { lazy } from './parts/lazy.js';
import { Home } from './views/home.js';
import { Log } from './views/log.js';
import { RulesetPage } from './views/ruleset.js';

const Projects = lazy(async () => (await import('./projects/projects.js')).Projects);

const PAGES: readonly (readonly [name: string, needs: readonly Right[]])[] = [
  ['Rulesets', []],
  ['Decisions', ['audit']],
  ['Projects', ['publish']],
];

export function Shell({ account, onSignOut }: { account: Account; onSignOut(): void }): VNode {
  const address = useAddress();
  const pages = PAGES.filter(([, needs]) => may(account, ...needs)).map(([name]) => name);
  const page = pages.find((name) => name === address.get('page')) ?? 'Rulesets';
  const ruleset = address.get('ruleset');
  const { name: who, tenant } = account.caller;
  return (
    <>
      <header>
        <strong class="brand">Rulewell</strong>
        <nav aria-label="Pages">
          {pages.map((name) => (
            <a key={name} href={linkTo({ page: name })} aria-current={name === page && 'page'}>
              {name}
            </a>
          ))}
        </nav>
        <span class="muted who">{tenant ? `${who}, of ${tenant}` : who}</span>
        <button type="button" onClick={onSignOut}>
          Sign out
        </button>
      </header>
      <main>
        {page === 'Decisions' ? (
          <>
            <h1>Decisions</h1>
            <Log account={account} />
          </>
        ) : page === 'Projects' ? (
          <Projects account={account} id={address.get('project')} />
        ) : ruleset === null ? (
          <Home account={account} />
        ) : (
          <RulesetPage key={ruleset} account={account} ruleset={ruleset} view={address.get('view')} />
        )}
      </main>
    </>
  );
}
