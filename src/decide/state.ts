// What a session keeps between requests: a working memory for rules, or the inputs given so far for a model.
import { hasCode, RulewellError } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import type { Run } from '../expression/run.js';
import { flatInputs, type Inputs, readInputs } from '../model/inputs.js';
import type { Model } from '../model/model.js';
import { type Effects, effectsOf, replay, snapshotOf } from '../rules/engine/effects.js';
import { WorkingMemory } from '../rules/engine/memory.js';
import { upgraded } from '../rules/engine/upgrade.js';
import type { Program } from '../rules/program.js';

/** A stored format. A later version may add keys, and must keep reading this one. */
interface InputEffects {
  inputs: [name: string, json: unknown][];
}

/** Measured heap bytes, beyond the data itself. */
const FACT_OVERHEAD = 300;
const ACTIVATION_OVERHEAD = 250;

export class Answers {
  /** As JSON text, by name. */
  private readonly kept = new Map<string, string>();
  private readonly changed = new Map<string, string>();
  dataBytes = 0;

  get inputs(): Inputs {
    return Object.fromEntries([...this.kept, ...this.changed].map(([name, text]) => [name, JSON.parse(text)]));
  }

  add(run: Run, model: Model, inputs: Inputs): void {
    let bytes = this.dataBytes;
    for (const [name, json] of flatInputs(model, inputs)) {
      const [text, earlier] = [JSON.stringify(json), this.kept.get(name)];
      if (text !== earlier) this.changed.set(name, text);
      bytes += text.length - (earlier?.length ?? -name.length);
    }
    if (bytes > run.limits.sessionBytes) throw limitExceeded(run.limits, 'sessionBytes');
  }

  effects(all = false): InputEffects | undefined {
    const entries = [...(all ? this.kept : this.changed)];
    return entries.length === 0 ? undefined : { inputs: entries.map(([name, text]) => [name, JSON.parse(text)]) };
  }

  replay({ inputs }: InputEffects): void {
    for (const [name, json] of inputs) this.changed.set(name, JSON.stringify(json));
    this.commit();
  }

  commit(): void {
    for (const [name, text] of this.changed) {
      this.dataBytes += text.length - (this.kept.get(name)?.length ?? -name.length);
      this.kept.set(name, text);
    }
    this.changed.clear();
  }

  rollback(): void {
    this.changed.clear();
  }
}

export type State = WorkingMemory | Answers;

export function newState(program: Program | Model): State {
  return program.kind === 'rules' ? new WorkingMemory(program) : new Answers();
}

export function heapBytesOf(state: State): number {
  return (
    state.dataBytes +
    (state instanceof Answers ? 0 : state.factCount * FACT_OVERHEAD + state.agenda.mostKept * ACTIVATION_OVERHEAD)
  );
}

/** What the open transaction changed, if anything. */
export function changesOf(state: State): object | undefined {
  return state instanceof Answers ? state.effects() : effectsOf(state);
}

export function partsOf(state: State): Iterable<object> {
  return state instanceof Answers ? [state.effects(true) ?? { inputs: [] }] : snapshotOf(state);
}

export function replayInto(state: State, effects: unknown): void {
  if (state instanceof Answers) state.replay(effects as InputEffects);
  else replay(state, effects as Effects);
}

/** The state under another version, with its transaction open. `replacing` are inputs that the request gives anew. */
export function upgradedState(run: Run, state: State, program: Program | Model, replacing: Inputs): State {
  if (state instanceof WorkingMemory && program.kind === 'rules') return upgraded(run, state, program);
  const refusal = (why: string): string => `the session cannot be upgraded, because ${why}`;
  if (state instanceof WorkingMemory || program.kind === 'rules')
    throw new RulewellError('conflict', refusal('its ruleset is now of another kind'));
  const replaced = flatInputs(program, replacing);
  const kept = Object.fromEntries(Object.entries(state.inputs).filter(([name]) => !replaced.has(name)));
  try {
    readInputs(run, program, kept);
  } catch (error) {
    throw hasCode(error, 'validation_error')
      ? new RulewellError('conflict', refusal(`an input no longer fits: ${error.message}`), error.extras)
      : error;
  }
  const answers = new Answers();
  answers.replay({ inputs: [...flatInputs(program, kept)] });
  return answers;
}
