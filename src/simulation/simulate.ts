// Draws a model's inputs many times, and sums up what comes out.
import { invalidField } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { isTemporal, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import type { Frame } from '../model/frame.js';
import type { Input, Model } from '../model/model.js';
import type { Simulated, Simulation } from '../wire/simulate.js';
import { chanceFrom, Replay } from './chance.js';
import { Choosing } from './choice.js';
import { Drawing } from './drawing.js';
import { observerOf } from './observers.js';
import { type Plan, planOf } from './plan.js';
import { InputDraws, OutputDraws, RANKED_DRAWS } from './summary.js';

const USUAL_SAMPLES = 10_000;
const USUAL_RUNS = 100;
const UNRANKED = ['string', 'list', 'object'];
const PROGRESS_EVERY = 2 ** 14;

/** An enum counts in the order of its values. */
function placeOf({ declared }: Input, value: Value): number {
  if (typeof value === 'string') return declared.values?.indexOf(value) ?? Number.NaN;
  return isTemporal(value) ? ordinal(value) : value === null ? Number.NaN : Number(value);
}

function refuseNoneKept(
  { evidence }: Plan,
  { given }: Simulation,
  samples: number,
  rejections: readonly string[],
): never {
  if (evidence === undefined) throw invalidField('distributions', rejections.join('; '));
  throw invalidField('given', [`none of ${samples} draws meets "given": ${given}`, ...rejections].join('; '));
}

export function simulate(
  run: Run,
  model: Model,
  request: Simulation & { seed: number },
  data: ReadonlyMap<string, Sheet>,
  onProgress?: (share: number) => void,
): Simulated {
  const { samples = model.agents ? USUAL_RUNS : USUAL_SAMPLES, seed } = request;
  const plan = planOf(run, model, request, data);
  const { choice, starts, names } = plan;
  const width = names.length + (choice ? plan.drawn.length + 1 : 0);
  if (samples * starts.length * width > run.limits.simulatedValues) throw limitExceeded(run.limits, 'simulatedValues');
  const ranked = plan.drawn.map(([input]) => input).filter(({ declared }) => !UNRANKED.includes(declared.name));
  // Without a choice there is one option.
  const options = starts.map((known) => ({
    known,
    observer: observerOf(run, model, plan, { ...request, samples }),
    outputs: names.map(() => new OutputDraws(samples)),
    inputs: ranked.map((input) => ({ input, draws: new InputDraws(input.name) })),
  }));
  const choosing = choice && new Choosing(run, plan, choice, samples);
  const replay = choice && new Replay(chanceFrom(seed));
  const drawing = new Drawing(run, model, plan, replay ?? chanceFrom(seed));
  const frames: Frame[] = [];
  let divided = 0;
  const drawAll = (): boolean => {
    replay?.forget();
    let passing = 0;
    for (const { known } of options) {
      replay?.rewind();
      const frame = drawing.next(known);
      if (frame) frames[passing++] = frame;
    }
    if (passing === options.length) return true;
    drawing.countRejections();
    if (passing > 0) divided++;
    return false;
  };

  let kept = 0;
  for (let count = 0; count < samples; count++) {
    if (count % PROGRESS_EVERY === 0) onProgress?.(count / samples);
    if (!drawAll()) continue;
    for (const [option, { observer, outputs, inputs }] of options.entries()) {
      const frame = frames[option] as Frame;
      const advanced =
        onProgress && ((share: number) => onProgress((count + (option + share) / options.length) / samples));
      const values = observer.observe(frame, count, advanced);
      for (let place = 0; place < outputs.length; place++) outputs[place]?.add(run, values[place] as Value, kept);
      if (kept < RANKED_DRAWS)
        for (const { input, draws } of inputs) draws.values[kept] = placeOf(input, frame.cells[input.index] as Value);
      choosing?.add(option, kept, frame, values[names.length] as Value);
    }
    kept++;
  }
  const rejections = [...drawing.rejections].map(
    ([why, count]) => `${count} of ${samples} draws ${why}, and were left out`,
  );
  if (divided > 0)
    rejections.push(
      `${divided} of ${samples} draws could be kept under some options only, and were left out for all, which biases the comparison; use a "given" and constraints that do not depend on the choice`,
    );
  if (kept === 0) refuseNoneKept(plan, request, samples, rejections);
  run.place = undefined;
  const [best, chosen] = choosing?.conclude(kept, model.agents?.usesChance === true) ?? [0];
  const { observer, outputs, inputs } = options[best] as (typeof options)[number];
  const ranks = inputs.map(({ draws }) => draws);
  const summary = Object.fromEntries(outputs.map((draws, place) => [names[place], draws.summary(kept, ranks)]));
  const series = observer.series?.();
  return {
    samples: kept,
    seed,
    summary,
    ...(series && { series }),
    ...(chosen && { choice: chosen }),
    warnings: [...rejections, ...(run.warnings ?? [])],
  };
}
