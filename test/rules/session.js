// A session held in this process, which can be rebuilt from what it would have stored.

import { finish } from '../../dist/common/steps.js';
import { dataOf } from '../../dist/rules/template.js';
import { LiveSession } from '../../dist/session/live.js';
import { assertIn, evaluateIn, retractIn, selectIn } from '../../dist/session/requests.js';
import { compiled, NOW, runAt } from '../support/rulesets.js';

export class TestSession {
  now = NOW;
  snapshot = [];
  journal = [];

  constructor(ruleset) {
    this.live = new LiveSession('r', ruleset);
  }

  static async of(files) {
    return new TestSession(await compiled(files));
  }

  after(seconds) {
    this.now += seconds;
    return this;
  }

  #perform(operation, isDryRun) {
    const { live } = this;
    this.run = runAt(this.now);
    try {
      const [result, successor] = operation(this.run, live);
      if (isDryRun) return result;
      if (successor) {
        successor.state.commit();
        this.live = successor;
        this.compact();
        return result;
      }
      this.journal.push(live.effects() ?? '{}');
      live.state.commit();
      return result;
    } finally {
      live.state.rollback();
    }
  }

  /** `to` is a ruleset to upgrade to. */
  evaluate(facts = [], { to, ...more } = {}) {
    const request = { facts, upgrade: to !== undefined, ...more };
    return this.#perform((run, live) => evaluateIn(run, live, { name: 'r', current: to }, request), more.dry_run);
  }

  async upgrade(files, facts = []) {
    return this.evaluate(facts, { to: await compiled(files) });
  }

  /** Returns the warnings. */
  assert(fact) {
    return this.#perform((run, live) => {
      assertIn(run, live, fact);
      return [run.warnings];
    });
  }

  retract(template, filter) {
    return this.#perform((run, live) => [retractIn(run, live, { template, filter })]);
  }

  all(template, filter) {
    return this.#perform((run, live) => [selectIn(run, live, { template, filter }).map(dataOf)]);
  }

  compact() {
    [this.snapshot, this.journal] = [[...this.live.snapshot()], []];
    return this;
  }

  restore() {
    this.live = new LiveSession('r', this.live.ruleset);
    finish(this.live.catchUp({ key: 'k', head: 0, snapshot: this.snapshot, journal: this.journal }));
    return this;
  }
}
