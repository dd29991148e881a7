// Numbers kept in order, in blocks, so that adding or removing one moves few of the others.
import { firstPassing } from './collections.js';

const LARGEST_BLOCK = 2048;

/** Once true, it stays true for every larger number. */
type Threshold = (number: number) => boolean;

export class SortedNumbers {
  /** None is empty. */
  private readonly blocks: number[][] = [];

  get isEmpty(): boolean {
    return this.blocks.length === 0;
  }

  private firstBlock(passes: Threshold): number {
    return firstPassing(this.blocks, (block) => passes(block[block.length - 1] as number));
  }

  add(number: number): void {
    const isAfter: Threshold = (other) => other > number;
    const index = Math.min(this.firstBlock(isAfter), this.blocks.length - 1);
    const block = this.blocks[index];
    if (block === undefined) this.blocks.push([number]);
    else block.splice(firstPassing(block, isAfter), 0, number);
    if (block && block.length > LARGEST_BLOCK) this.blocks.splice(index + 1, 0, block.splice(LARGEST_BLOCK / 2));
  }

  /** For a number that it holds. */
  remove(number: number): void {
    const isReached: Threshold = (other) => other >= number;
    const index = this.firstBlock(isReached);
    const block = this.blocks[index] ?? [];
    block.splice(firstPassing(block, isReached), 1);
    if (block.length === 0) this.blocks.splice(index, 1);
  }

  first(passes: Threshold): number | undefined {
    const block = this.blocks[this.firstBlock(passes)];
    return block?.[firstPassing(block, passes)];
  }

  count(passes: Threshold): number {
    const { blocks } = this;
    const first = this.firstBlock(passes);
    let count = 0;
    for (let index = first; index < blocks.length; index++) count += (blocks[index] as number[]).length;
    return count - firstPassing(blocks[first] ?? [], passes);
  }
}
