// What comes of one draw: a model's outputs, or its agents' measures after a whole run.
import { invalidField } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import { Context, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { World } from '../model/agents/world.js';
import type { Frame } from '../model/frame.js';
import type { AgentModel, Model, ModelValue } from '../model/model.js';
import type { Series, Simulation } from '../wire/simulate.js';
import { chanceOfRun } from './chance.js';
import type { Plan } from './plan.js';
import { SeriesDraws } from './summary.js';

type Request = Simulation & { seed: number; samples: number };

export interface Observer {
  /** The value of each of the plan's names, and then that of a choice's aim. */
  observe(frame: Frame, draw: number, onProgress?: (share: number) => void): readonly Value[];
  series?(): Record<string, Series>;
}

const AGENT_TICKS_PER_PROGRESS = 2 ** 18;

function ofValues({ table, valuesByName, inputs }: Model, names: readonly string[]): Observer {
  if (table)
    return {
      observe(frame) {
        const row = frame.read(inputs.length);
        return names.map((name) => (row instanceof Context ? (row.get(name) ?? null) : null));
      },
    };
  const cells = names.map((name) => (valuesByName.get(name) as ModelValue).index);
  return { observe: (frame) => cells.map((index) => frame.read(index) as Value) };
}

function ticksOf(
  { limits }: Run,
  agents: AgentModel,
  { starts, names }: Plan,
  { ticks = agents.ticks, samples }: Request,
): number {
  if (ticks === undefined) throw invalidField('ticks', 'give "ticks", in the model or in the request');
  if (ticks > limits.ticks) throw limitExceeded(limits, 'ticks');
  const points = (ticks + 1) * names.length;
  if (points > limits.seriesPoints) throw limitExceeded(limits, 'seriesPoints');
  if (points * samples * starts.length > limits.simulatedValues) throw limitExceeded(limits, 'simulatedValues');
  return ticks;
}

function ofAgents(run: Run, agents: AgentModel, plan: Plan, names: readonly string[], request: Request): Observer {
  const { samples, seed } = request;
  const ticks = ticksOf(run, agents, plan, request);
  const places = names.map((name) => agents.measures.indexOf(name));
  const followed = plan.names.map((name) => ({
    name,
    place: agents.measures.indexOf(name),
    draws: new SeriesDraws(ticks, samples),
  }));
  let [runs, untold] = [0, 0];
  return {
    observe(frame, draw, onProgress) {
      const world = new World(run, frame, chanceOfRun(seed, draw), agents);
      world.populate();
      if (runs === 0 && world.size * ticks * samples * plan.starts.length > run.limits.agentTicks)
        throw limitExceeded(run.limits, 'agentTicks');
      for (; ; world.advance()) {
        const values = world.measure();
        for (const { place, draws } of followed) draws.add(world.tick, runs, values[place] as Value);
        untold += world.size + 1;
        if (untold > AGENT_TICKS_PER_PROGRESS) {
          untold = 0;
          onProgress?.(world.tick / (ticks + 1));
        }
        if (world.tick < ticks) continue;
        runs++;
        return places.map((place) => values[place] as Value);
      }
    },
    series() {
      const numeric = followed.filter(({ draws }) => draws.isNumeric);
      for (const { name, draws } of numeric)
        if (draws.firstGap !== undefined)
          run.warn(
            `${quote(name)} was null in one run or more, first at tick ${draws.firstGap}; its series leaves those out`,
          );
      return Object.fromEntries(numeric.map(({ name, draws }) => [name, draws.series(runs)]));
    },
  };
}

export function observerOf(run: Run, model: Model, plan: Plan, request: Request): Observer {
  const names = [...plan.names, ...(plan.choice ? [plan.choice.aim] : [])];
  if (model.agents) return ofAgents(run, model.agents, plan, names, request);
  if (request.ticks !== undefined) throw invalidField('ticks', '"ticks" is for a model with "agents"');
  return ofValues(model, names);
}
