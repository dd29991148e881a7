// Draws a model's inputs many times, and sums up what comes out.
import { randomNormal } from 'd3-random';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { whatIsOpen } from '../analysis/questions.js';
import { isWaiting, narrowed } from '../analysis/undecided.js';
import { invalidField } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { Context, isTemporal, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { type Expr, UNKNOWN } from '../expression/tree.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import { applyConstraints } from '../model/constraints/apply.js';
import type { Chance, Sampler } from '../model/distributions/families.js';
import { Frame, type Known } from '../model/frame.js';
import type { Input, Model } from '../model/model.js';
import { type Prepared, preparedBy } from '../model/prepare.js';
import type { Simulated, Simulation } from '../wire/simulate.js';
import { type Plan, planOf, refuseLacking } from './plan.js';
import { InputDraws, OutputDraws, RANKED_DRAWS } from './summary.js';

const USUAL_SAMPLES = 10_000;
const UNRANKED = ['string', 'list', 'object'];
const PROGRESS_EVERY = 2 ** 14;
/** Nearby seeds give alike first draws. */
const WARM_UP_DRAWS = 32;

function chanceFrom(seed: number): Chance {
  const generator = xoroshiro128plus(seed);
  const uniform = (): number => uniformFloat64(generator);
  for (let draw = 0; draw < WARM_UP_DRAWS; draw++) uniform();
  return { uniform, normal: randomNormal.source(uniform)() };
}

function isValid(run: Run, { declared: { domain, pattern, values } }: Input, value: Value): boolean {
  if (value === null || (typeof value === 'number' && !Number.isFinite(value))) return value === null;
  if (typeof value === 'number' && values && !values.includes(value)) return false;
  return (
    (domain === undefined || domain.holds(run, value) === true) &&
    (pattern === undefined || pattern.holds(run, value) === true)
  );
}

/** An enum counts in the order of its values. */
function placeOf({ declared }: Input, value: Value): number {
  if (typeof value === 'string') return declared.values?.indexOf(value) ?? Number.NaN;
  return isTemporal(value) ? ordinal(value) : value === null ? Number.NaN : Number(value);
}

class Drawing {
  /** Why draws were left out, and how many. */
  readonly rejections = new Map<string, number>();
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
    this.rejections.set(why, (this.rejections.get(why) ?? 0) + 1);
    return undefined;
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
  next(): Frame | undefined {
    const { run, model, plan } = this;
    run.work = run.limits.work;
    run.residues = undefined;
    const drawn = new Frame(run, model, plan.known.slice());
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

function readersOf({ table }: Model, { outputs }: Plan): (readonly [name: string, read: (frame: Frame) => Value])[] {
  const cell = (frame: Frame, index: number): Value => frame.read(index) as Value;
  if (!table) return outputs.map(({ name, index }) => [name, (frame) => cell(frame, index)]);
  return [...table.columns.keys()].map((name) => [
    name,
    (frame) => {
      const row = cell(frame, frame.model.inputs.length);
      return row instanceof Context ? (row.get(name) ?? null) : null;
    },
  ]);
}

export function simulate(
  run: Run,
  model: Model,
  request: Simulation & { seed: number },
  data: ReadonlyMap<string, Sheet>,
  onProgress?: (share: number) => void,
): Simulated {
  const { samples = USUAL_SAMPLES, seed } = request;
  const plan = planOf(run, model, request, data);
  const outputs = readersOf(model, plan).map(([name, read]) => ({ name, read, draws: new OutputDraws(samples) }));
  if (samples * outputs.length > run.limits.simulatedValues) throw limitExceeded(run.limits, 'simulatedValues');
  const ranked = plan.drawn.flatMap(([input]) =>
    !UNRANKED.includes(input.declared.name) ? [{ input, draws: new InputDraws(input.name) }] : [],
  );
  const drawing = new Drawing(run, model, plan, chanceFrom(seed));
  let kept = 0;
  for (let count = 0; count < samples; count++) {
    if (count % PROGRESS_EVERY === 0) onProgress?.(count / samples);
    const frame = drawing.next();
    if (frame === undefined) continue;
    for (const { read, draws } of outputs) draws.add(run, read(frame), kept);
    if (kept < RANKED_DRAWS)
      for (const { input, draws } of ranked) draws.values[kept] = placeOf(input, frame.cells[input.index] as Value);
    kept++;
  }
  const rejections = [...drawing.rejections].map(
    ([why, count]) => `${count} of ${samples} draws ${why}, and were left out`,
  );
  if (kept === 0 && rejections.length > 0 && plan.evidence === undefined)
    throw invalidField('distributions', rejections.join('; '));
  if (kept === 0)
    throw invalidField('given', [`none of ${samples} draws meets "given": ${request.given}`, ...rejections].join('; '));
  const inputs = ranked.map(({ draws }) => draws);
  const summary = Object.fromEntries(outputs.map(({ name, draws }) => [name, draws.summary(kept, inputs)]));
  return { samples: kept, seed, summary, warnings: [...rejections, ...(run.warnings ?? [])] };
}
