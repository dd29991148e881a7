// Keeps the engine's optimised code through a full garbage collection.
//
// V8 holds an object's hidden class weakly. If a full collection finds no instance, as it may between two stateless
// requests, it drops the class and all the code that was optimised for it. So one empty instance of each stays alive.
import { Run } from '../../expression/run.js';
import type { Program } from '../program.js';
import { Activation } from './activation.js';
import { FactSet } from './fact-set.js';
import { FactTable } from './fact-table.js';
import { HashIndex } from './hash-index.js';
import { MatchQueue } from './match-queue.js';
import { WorkingMemory } from './memory.js';

/** Makes an instance of a class that only the caller knows. */
type Maker = (run: Run, memory: WorkingMemory) => object;

/** V8 replaces a hidden class when a field first holds a fraction, so specimens are made anew after so much work. */
const STEPS_PER_RENEWAL = 100_000;

const kept = new WeakMap<Program, { readonly specimens: readonly object[]; stepsLeft: number }>();

function specimensOf({ now, limits }: Run, program: Program, make: Maker): object[] {
  const [rule] = program.rules.values();
  const [template] = program.templates.values();
  const specimens = [make(new Run(now, limits), new WorkingMemory(program)), new MatchQueue()];
  if (rule) specimens.push(new Activation(rule, []));
  if (template) {
    const table = new FactTable(template);
    specimens.push(table, new FactSet(template, table.list), new HashIndex(template, []));
  }
  return specimens;
}

/** Call after an evaluation that took `steps`. Specimens last as long as the program, and hold no facts. */
export function keepSpecimens(run: Run, program: Program, steps: number, make: Maker): void {
  const known = kept.get(program);
  if (known && known.stepsLeft > steps) known.stepsLeft -= steps;
  else kept.set(program, { specimens: specimensOf(run, program, make), stepsLeft: STEPS_PER_RENEWAL });
}
