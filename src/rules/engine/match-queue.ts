// The matches that wait in one agenda, in the order that they fire.
import { Heap } from '../../common/heap.js';
import { type Activation, firesBefore } from './activation.js';

/** A new match mostly fires before all that wait, so a stack takes it in one step. A heap takes the rest. */
export class MatchQueue {
  /** Each fires before the one below it. */
  private readonly stack: Activation[] = [];
  private readonly others = new Heap<Activation>(firesBefore);

  push(match: Activation): void {
    const { stack } = this;
    if (stack.length === 0 || firesBefore(match, stack[stack.length - 1] as Activation)) stack.push(match);
    else this.others.push(match);
  }

  pop(): Activation | undefined {
    const { stack, others } = this;
    if (others.items.length === 0) return stack.pop();
    const isOnStack =
      stack.length > 0 && firesBefore(stack[stack.length - 1] as Activation, others.items[0] as Activation);
    return isOnStack ? stack.pop() : others.pop();
  }
}
