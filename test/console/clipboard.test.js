// What the grid writes, the service must read as the same cells; and what a spreadsheet copies, the grid must.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import t from 'tap';
import { Diagnostics } from '../../dist/common/diagnostics.js';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { readSheet } from '../../dist/ruleset/files/sheet.js';
import { PROJECT } from '../support/folders.js';
import { forAll } from '../support/random.js';

function imported(path) {
  const [{ text }] = buildSync({
    entryPoints: [join(PROJECT, 'src/console', path)],
    bundle: true,
    format: 'esm',
    write: false,
  }).outputFiles;
  return import(`data:text/javascript,${encodeURIComponent(text)}`);
}
const { cellsOfClipboard, clipboardOf, csvOf, csvToExport } = await imported('grid/csv.ts');
const { linesOf } = await imported('grid/cells.ts');
const { withTableReplaced } = await imported('editor/files.ts');

const PIECES = ['a', '1', ' ', ',', ';', '|', '"', '=', '-', '+', '@', '\n', '\t', 'é'];
const randomRows = (dice, pieces = PIECES) =>
  dice.some(1, 5, () =>
    dice.some(3, 3, () =>
      dice
        .some(0, 4, () => dice.pick(pieces))
        .join('')
        .trim(),
    ),
  );

t.test('a saved or exported sheet has the same cells, on the lines that the grid shows', (t) =>
  forAll(t, 300, async (dice) => {
    const separator = dice.pick([',', ';', '\t', '|']);
    const cells = [
      dice.pick([
        ['If', '', 'Then'],
        ['in:a', 'in:b', 'out:c'],
      ]),
      ...randomRows(dice),
    ];
    for (const write of [csvOf, csvToExport]) {
      const text = write(cells, separator);
      const { rows } = await readSheet('a.csv', async () => Buffer.from(text), DEFAULT_LIMITS, new Diagnostics());
      assert.deepEqual(
        [rows.map((row) => row.cells), rows.map(({ line }) => line)],
        [cells, linesOf(cells, false)],
        text,
      );
    }
  }),
);

t.test('a copy is pasted as it was', async (t) => {
  t.strictSame(cellsOfClipboard('a\t\t"Other"\r\n"two\nlines, ""so"""\t5" nail\t\r\n'), [
    ['a', '', '"Other"'],
    ['two\nlines, "so"', '5" nail', ''],
  ]);
  await forAll(t, 300, (dice) => {
    const cells = randomRows(
      dice,
      PIECES.filter((piece) => piece !== '"'),
    );
    assert.deepEqual(cellsOfClipboard(clipboardOf(cells)), cells);
  });
});

t.test('a table is replaced wherever it is named, and no other is', async (t) => {
  const book = { base64: '' };
  const files = (a, b) => ({ 'm.yaml': `a: { table: data/${a} }\nb: { table: ${b} }`, 'data/rates.xlsx': book });
  t.strictSame(
    withTableReplaced(files('rates.xlsx#UK', 'data/rates.xlsx#UK2'), 'data/rates.xlsx#UK', 'data/uk.csv', 'x'),
    {
      ...files('uk.csv', 'data/rates.xlsx#UK2'),
      'data/uk.csv': 'x',
    },
  );
  t.strictSame(withTableReplaced(files('rates.xlsx', 'old-rates.xlsx'), 'data/rates.xlsx', 'data/rates.csv', 'x'), {
    'm.yaml': files('rates.csv', 'old-rates.xlsx')['m.yaml'],
    'data/rates.csv': 'x',
  });
});
