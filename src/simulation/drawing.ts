// One draw of a model's uncertain inputs.
import { whatIsOpen } from '../analysis/questions.js';
import { isWaiting, narrowed } from '../analysis/undecided.js';
import { invalidField } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { type Expr, UNKNOWN } from '../expression/tree.js';
import { applyConstraints } from '../model/constraints/apply.js';
import type { Chance, Sampler } from '../model/distributions/families.js';
import { Frame, type Known } from '../model/frame.js';
import type { Input, Model } from '../model/model.js';
import { type Prepared, preparedBy } from '../model/prepare.js';
import { type Plan, refuseLacking } from './plan.js';

function isValid(run: Run, { declared: { domain, pattern, values } }: Input, value: Value): boolean {
  if (value === null || (typeof value === 'number' && !Number.isFinite(value))) return value === null;
  if (typeof value === 'number' && values && !values.includes(value)) return false;
  return (
    (domain === undefined || domain.holds(run, value) === true) &&
    (pattern === undefined || pattern.holds(run, value) === true)
  );
}

export class Drawing {
  /** Why draws were left out, and how many. */
  readonly rejections = new Map<string, number>();
  private objection: string | undefined = undefined;
  private readonly drawn: readonly { input: Input; sampler: Expr }[];

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    private readonly plan: Plan,
    private readonly chance: Chance,
  ) {
    this.drawn = plan.drawn.map(([input, { sampler }]) => ({ input, sampler }));
  }

  private reject(why: string): undefined {
    this.objection ??= why;
    return undefined;
  }

  /** Once for each draw, however many options have met it. */
  countRejections(): void {
    const { objection, rejections } = this;
    if (objection !== undefined) rejections.set(objection, (rejections.get(objection) ?? 0) + 1);
    this.objection = undefined;
  }

  private constrained({ cells }: Frame): Frame | undefined {
    const { run, model, plan } = this;
    const known = cells.map((cell, index) =>
      index < model.inputs.length && typeof cell !== 'symbol' ? cell : undefined,
    ) as Known;
    const given = new Set([...plan.fixed, ...plan.drawn.map(([input]) => input)]);
    const filling = applyConstraints(run, model, known.slice(), given);
    const [broken] = [...filling.violations, ...filling.required.values()];
    if (broken) return this.reject(`broke a constraint (${broken.code} at ${broken.scope})`);
    const prepared = preparedBy(model, known, filling);
    return prepared.undecided ? this.settled(prepared) : new Frame(run, model, prepared.known);
  }

  /** Refuses the request if a constraint that could not run may change what is summed up. */
  private settled(prepared: Prepared): Frame {
    const { run, model, plan } = this;
    // Every output is read, since only those that are known to be unknown get solved.
    const isOpen = (frame: Frame): boolean =>
      plan.outputs.filter(({ index }) => frame.read(index) === UNKNOWN).length > 0;
    const lacksEvidence = (frame: Frame): boolean =>
      plan.evidence !== undefined && frame.evaluate(plan.evidence) === UNKNOWN;
    const plain = new Frame(run, model, prepared.known.slice());
    if (!isWaiting(prepared) && !isOpen(plain) && !lacksEvidence(plain)) return plain;
    const start = narrowed(run, model, prepared);
    const frame = new Frame(run, model, start.known);
    const open = isOpen(frame) || isWaiting(start) ? whatIsOpen(frame, start, plan.outputs) : undefined;
    refuseLacking(open?.missing ?? (lacksEvidence(frame) ? (prepared.undecided?.causes() ?? []) : []));
    return frame;
  }

  /** Undefined if the draw is left out. */
  next(known: Known): Frame | undefined {
    const { run, model, plan } = this;
    run.work = run.limits.work;
    run.residues = undefined;
    const drawn = new Frame(run, model, known.slice());
    for (const { input, sampler } of this.drawn) {
      const draw = (sampler.kind === 'literal' ? sampler.value : drawn.evaluate(sampler)) as Sampler;
      if (typeof draw === 'string') throw invalidField(input.name, `the distribution of ${quote(input.name)}: ${draw}`);
      const value = draw(this.chance);
      if (!isValid(run, input, value)) return this.reject(`fell outside the domain of ${quote(input.name)}`);
      drawn.cells[input.index] = value;
    }
    const frame = model.constraints.length === 0 ? drawn : this.constrained(drawn);
    return plan.evidence === undefined || frame?.evaluate(plan.evidence) === true ? frame : undefined;
  }
}
