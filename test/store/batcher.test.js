// Group commit gathers writes behind a batch, but not behind one that hangs.
import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import { Batcher } from '../../dist/store/batcher.js';

t.test('writes share a batch, and get past one that is held up', async (t) => {
  const sent = [];
  const held = [];
  const send = async (items) => {
    sent.push(items);
    if (items.includes('slow')) await new Promise((resolve) => held.push(resolve));
    return items.map((item) => item.toUpperCase());
  };
  const batcher = new Batcher(send, () => 1);
  const slow = batcher.add('slow');
  await nextTurn();
  t.same(await Promise.all([batcher.add('a'), batcher.add('b')]), ['A', 'B']);
  t.equal(await batcher.add('c'), 'C');
  held[0]();
  t.equal(await slow, 'SLOW');
  t.same(sent, [['slow'], ['a', 'b'], ['c']]);
});
