// What RE2 cannot compile is written as a group with a telling name, and made into instructions of our own afterwards.
import { evaluationError } from '../../common/errors.js';
import { type Instruction, OP } from './instructions.js';

const MARKER = /^rulewell_(?:less|(same|folded)(\d))_\d+$/;

/** A character of the first class that is not in the second, less the third, and so on. `serial` tells markers apart. */
export function subtractionMarker(classes: readonly string[], serial: number): string {
  return `(?P<rulewell_less_${serial}>${classes.join('')})`;
}

/** The text that a group from 1 to 9 took. */
export function recallMarker(group: number, ignoresCase: boolean, serial: number): string {
  return `(?P<rulewell_${ignoresCase ? 'folded' : 'same'}${group}_${serial}>)`;
}

function subtraction(instructions: readonly Instruction[], opening: Instruction): Instruction {
  const classes: Instruction[] = [];
  let next = instructions[opening.out] as Instruction;
  for (; next.op >= OP.CHARACTER; next = instructions[next.out] as Instruction) classes.push(next);
  if (next.op !== OP.SAVE) throw evaluationError('a class in a subtraction has no characters');
  const matchRune = (code: number): boolean =>
    classes.reduceRight((isOut, own) => !isOut && own.matchRune(code), false);
  return { op: OP.CHARACTER, out: next.out, arg: 0, matchRune };
}

/** Undefined if there are no markers. The other groups get back the numbers that their author gave them. */
export function withMarkersResolved(
  instructions: readonly Instruction[],
  groupsByName: Readonly<Record<string, number>>,
): Instruction[] | undefined {
  const markers = new Map<number, RegExpExecArray>();
  for (const [name, group] of Object.entries(groupsByName)) {
    const marker = MARKER.exec(name);
    if (marker) markers.set(group, marker);
  }
  if (markers.size === 0) return undefined;
  const groups = [...markers.keys()];
  return instructions.map((instruction): Instruction => {
    const { op, out, arg } = instruction;
    if (op !== OP.SAVE) return instruction;
    const becomes = (own: number, ownArg: number): Instruction => ({
      op: own,
      out,
      arg: ownArg,
      matchRune: () => false,
    });
    const marker = markers.get(arg >> 1);
    if (marker === undefined) return becomes(OP.SAVE, arg - 2 * groups.filter((group) => group < arg >> 1).length);
    if (arg % 2 === 1) return becomes(OP.SKIP, 0);
    const [, how, recalled] = marker;
    if (how === undefined) return subtraction(instructions, instruction);
    return becomes(how === 'same' ? OP.RECALL : OP.RECALL_FOLDED, Number(recalled));
  });
}
