// Gathers the rules of a ruleset in order, file by file.
import { quote } from '../../common/names.js';
import type { Fields } from '../../common/reader.js';
import { type Steps, visitInSteps } from '../../common/steps.js';
import type { Rule } from '../program.js';
import type { CompiledFile } from './parts.js';
import { compileRule, movedRule, type Placement } from './rule.js';
import type { RulesetScope } from './scope.js';
import type { Windows } from './windows.js';

type Home = Omit<Placement, 'order'>;

export class Rulebook {
  readonly rules = new Map<string, Rule>();
  readonly files = new Map<string, CompiledFile>();

  constructor(
    private readonly scope: RulesetScope,
    private readonly windows: Windows,
    private readonly agendas: ReadonlyMap<string, number>,
    private readonly hasPolicy: boolean,
  ) {}

  /** With `earlier`, its rules stand for those of the file. */
  *add(file: Fields, earlier: CompiledFile | undefined): Steps<void> {
    if (!file.has('module'))
      this.scope.diagnostics.error(file.node, 'missing_key', 'a file with "rules" needs "module"');
    const module = file.text('module') ?? '';
    const home: Home = { module, agenda: this.agendas.get(module) ?? -1, hasPolicy: this.hasPolicy };
    this.files.set(file.node.file, yield* earlier ? this.reuse(earlier, home) : this.compile(file, home));
  }

  private enter(rule: Rule): Rule {
    if (this.rules.has(rule.name))
      this.scope.diagnostics.error(rule.at, 'duplicate_name', `the rule ${quote(rule.name)} is already defined`);
    this.rules.set(rule.name, rule);
    return rule;
  }

  private *compile(file: Fields, { module, agenda, hasPolicy }: Home): Steps<CompiledFile> {
    const { scope } = this;
    const rules: Rule[] = [];
    const reported = scope.diagnostics.record();
    for (const node of file.list('rules')) {
      yield;
      const rule = compileRule(scope, node, { module, agenda, order: this.rules.size, hasPolicy });
      if (rule) rules.push(this.enter(rule));
    }
    scope.diagnostics.stopRecording();
    return { rules, windows: this.windows.takeUsed(), reported };
  }

  private *reuse(earlier: CompiledFile, home: Home): Steps<CompiledFile> {
    const rules: Rule[] = [];
    this.windows.reuse(earlier.windows);
    yield* this.scope.diagnostics.replay(earlier.reported);
    yield* visitInSteps(earlier.rules, (rule) => {
      const [order, agenda] = [this.rules.size, rule.isEnabled ? home.agenda : -1];
      rules.push(this.enter(rule.order === order && rule.agenda === agenda ? rule : movedRule(rule, order, agenda)));
    });
    yield;
    return { ...earlier, rules };
  }
}
