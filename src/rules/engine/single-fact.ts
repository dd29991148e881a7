// A stateless request of one fact, against rules that each look at one fact and only answer, needs no working memory.
import { placed } from '../../common/errors.js';
import type { Run } from '../../expression/run.js';
import {
  type Fact,
  type Facts,
  indexFor,
  isInForce,
  type MatchListener,
  type Program,
  type Rule,
  type Trigger,
  type Triggers,
} from '../program.js';
import type { NewFact } from '../template.js';
import { ACTIVATION_COST } from './activation.js';
import { factOf } from './fact-store.js';
import type { Action } from './verdicts.js';

/** A rule that `standsAlone` never looks at it. */
const NO_MEMORY = undefined as unknown as Facts;

class Matches implements MatchListener {
  rules: Rule[] | undefined = undefined;

  matched(run: Run, rule: Rule): void {
    run.spend(ACTIVATION_COST);
    if (this.rules) this.rules.push(rule);
    else this.rules = [rule];
  }

  unsure(run: Run, rule: Rule, facts: Fact[]): void {
    run.tell(rule.examine(run, NO_MEMORY, facts));
  }
}

function actionOf(run: Run, rule: Rule, fact: Fact): Action {
  try {
    const reason = typeof rule.reason === 'string' ? rule.reason : rule.reason(run, NO_MEMORY, [fact], []);
    return { rule, reason, firedAt: 0 };
  } catch (error) {
    throw placed(error, `firing rule ${rule.name}`);
  }
}

/** As `evaluateRules` on an empty memory; or undefined, having done nothing, if a rule might need one. */
export function evaluateSingleFact(run: Run, program: Program, content: NewFact): Action[] | undefined {
  if (program.hasTrackedRules || program.suspects || program.outputs || content.template.time) return undefined;
  const index = indexFor(program.triggers[content.template.index] as Triggers, content.values);
  const positions = index.candidates(content.values);
  if (positions.length > run.limits.firings || content.template.windows.length > 0) return undefined;
  for (const position of positions) if (!index.items[position]?.standsAlone) return undefined;
  run.spend(positions.length);
  const fact = factOf(content, 1, run.now);
  const matches = new Matches();
  for (const position of positions) {
    const trigger = index.items[position] as Trigger;
    if (program.calendar && !isInForce(trigger.rule, run.now)) continue;
    try {
      if (index.proves(position)) matches.matched(run, trigger.rule);
      else trigger.match(run, NO_MEMORY, matches, fact);
    } catch (error) {
      throw placed(error, `matching rule ${trigger.rule.name}`);
    }
  }
  const { rules = [] } = matches;
  const { runOrder } = program;
  if (rules.length > 1)
    rules.sort((a, b) => runOrder.indexOf(a.agenda) - runOrder.indexOf(b.agenda) || b.salience - a.salience);
  return rules.map((rule) => actionOf(run, rule, fact));
}
