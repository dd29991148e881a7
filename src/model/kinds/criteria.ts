// Eligibility: every group needs one of its criteria satisfied.

import { getOrAdd, isDefined } from '../../common/collections.js';
import type { DocumentNode } from '../../common/document.js';
import { quote } from '../../common/names.js';
import type { Shape } from '../../common/reader.js';
import { mapInSteps, type Steps } from '../../common/steps.js';
import { BROKEN, type Formula, readFormula } from '../../expression/feel/index.js';
import { and, choose, isTrue, literal, noted, or, UNKNOWN } from '../../expression/tree.js';
import { STRING } from '../../expression/types.js';
import type { Branch, Definition, Traced, Tracer } from '../model.js';
import { oneLine, type ValueScope, withValues } from './kind.js';

const CRITERION: Shape = {
  what: 'a criterion',
  keys: ['id', 'group', 'title', 'source', 'quote', 'description', 'rule', 'reason'],
  required: ['id', 'rule'],
};

type Status = 'satisfied' | 'not_satisfied' | 'pending';

interface Criterion extends Branch {
  readonly group: string;
  readonly hasOwnGroup: boolean;
  readonly rule: Formula;
}

function readCriterion(scope: ValueScope, node: DocumentNode): Criterion | undefined {
  const fields = scope.reader.fields(node, CRITERION);
  if (fields === undefined) return undefined;
  const [id = '', ruleNode] = [fields.text('id'), fields.get('rule')];
  const rule = ruleNode ? readFormula(scope, ruleNode, 'a criterion') : BROKEN;
  const labels = {
    title: fields.text('title'),
    source: fields.text('source'),
    quote: fields.text('quote'),
    reason: scope.wordings.of(fields.scalar('reason')),
    group: fields.text('group') ?? id,
    hasOwnGroup: !fields.has('group'),
  };
  return { id, kind: 'criterion', at: node, ...labels, text: oneLine(rule), condition: rule.expr, rule };
}

function traceCriteria(
  tracer: Tracer,
  criteria: readonly Criterion[],
  groups: ReadonlyMap<string, Criterion[]>,
): Traced {
  const statuses = new Map(
    criteria.map((criterion): [Criterion, Status] => {
      const holds = tracer.evaluate(criterion.condition);
      return [criterion, holds === UNKNOWN ? 'pending' : holds === true ? 'satisfied' : 'not_satisfied'];
    }),
  );
  const statusOf = (members: Criterion[]): Status =>
    (['satisfied', 'pending'] as const).find((status) => members.some((member) => statuses.get(member) === status)) ??
    'not_satisfied';
  const describe = ({ rule, condition }: Criterion): string =>
    withValues(tracer, rule) +
    (tracer.evaluate(condition) === null ? ', which lacks a value and cannot be judged' : '');
  const having = (status: Status): string =>
    [...groups.values()]
      .filter((members) => statusOf(members) === status)
      .map((members) => members.map(describe).join(' or '))
      .join('; ');
  const [unmet, pending] = [having('not_satisfied'), having('pending')];
  return {
    text: unmet
      ? `not satisfied: ${unmet}`
      : pending
        ? `not known yet: ${pending}`
        : 'every group of criteria is satisfied',
    details: {
      groups: Object.fromEntries([...groups].map(([name, members]) => [name, statusOf(members)])),
      criteria: [...statuses].map(([{ id, group, title = null, source = null, text }, status]) => ({
        id,
        group,
        title,
        source,
        rule_text: text,
        status,
      })),
    },
    taken: criteria.filter((criterion) => statuses.get(criterion) === 'satisfied').map(({ id }) => id),
  };
}

export function* readCriteria(scope: ValueScope, node: DocumentNode): Steps<Definition> {
  const { diagnostics } = scope;
  const nodes = scope.reader.list(node, '"criteria"');
  const criteria = (yield* mapInSteps(nodes, (item) => readCriterion(scope, item))).filter(isDefined);
  if (node.kind === 'list' && node.items.length === 0)
    diagnostics.error(node, 'invalid_value', 'with no criteria, everyone would be eligible');
  const groups = new Map<string, Criterion[]>();
  const ids = new Set<string>();
  for (const criterion of criteria) {
    const members = getOrAdd(groups, criterion.group, () => []);
    if (ids.has(criterion.id))
      diagnostics.error(criterion.at, 'duplicate_name', `two criteria have the id ${quote(criterion.id)}`);
    else if (members[0] && members[0].hasOwnGroup !== criterion.hasOwnGroup) {
      diagnostics.error(
        criterion.at,
        'duplicate_name',
        `${quote(criterion.group)} names both a group and a criterion outside it`,
      );
    }
    ids.add(criterion.id);
    members.push(criterion);
  }
  const isEligible = and([...groups.values()].map((members) => or(members.map(({ condition }) => isTrue(condition)))));
  const exactly = and([...groups.values()].map((members) => or(members.map(({ condition }) => condition))));
  const ifNull = { outcome: 'a criterion could not be judged, and counts as not satisfied', exactly };
  const expr = choose(
    noted(isEligible, { ifNull }),
    literal('eligible', STRING),
    literal('not_eligible', STRING),
    STRING,
  );
  return {
    kind: 'criteria',
    type: STRING,
    expr: () => expr,
    choice: () => ({ at: node, mode: 'criteria', branches: criteria }),
    text: `${scope.name} is "eligible" when each of its ${groups.size} groups has a criterion that is satisfied`,
    trace: (tracer) => traceCriteria(tracer, criteria, groups),
  };
}
