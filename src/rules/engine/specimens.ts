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

const specimens = new WeakMap<Program, readonly object[]>();

/** They last as long as the program, and hold nothing of any request. `more` makes the caller's own. */
export function keepSpecimens(run: Run, program: Program, more: (run: Run, memory: WorkingMemory) => object): void {
  if (specimens.has(program)) return;
  const [rule] = program.rules.values();
  const [template] = program.templates.values();
  const kept = [more(new Run(run.now, run.limits), new WorkingMemory(program)), new MatchQueue()];
  if (rule) kept.push(new Activation(rule, []));
  if (template) {
    const table = new FactTable(template);
    kept.push(table, new FactSet(template, table.list), new HashIndex(template, []));
  }
  specimens.set(program, kept);
}
