// Words the results, for the terminal and for the performance page.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chartOf } from './chart.js';
import { headlinesOf, worded } from './headlines.js';

const PAGE = join(import.meta.dirname, '../../docs/performance.md');
const README = join(import.meta.dirname, '../../README.md');
const OPERATIONS_PAGE = join(import.meta.dirname, '../../docs/operations.md');

function short(value) {
  return Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });
}

function cellsOf({ work, beside, unit, ours, theirs, figure, low, high, atLeast, atMost }) {
  const isMet = !(figure < atLeast || figure > atMost);
  const target = atLeast !== undefined ? `≥ ${atLeast}` : atMost !== undefined ? `≤ ${atMost}` : '';
  const verdict = target && `${target}: ${isMet ? 'met' : '**missed**'}`;
  if (beside === undefined) return [work, '', `${short(figure)} ${unit}`, '', verdict];
  return [
    work,
    beside,
    `${short(ours)} against ${short(theirs)} ${unit}`,
    `${short(figure)} (${short(low)} to ${short(high)})`,
    verdict,
  ];
}

export function describe(result) {
  return cellsOf(result).filter(Boolean).join(' | ');
}

function writeTable(pages, name, head, rows) {
  const table = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  const marked = new RegExp(`(<!-- ${name} -->)[^]*?(<!-- end -->)`);
  for (const page of pages) writeFileSync(page, readFileSync(page, 'utf8').replace(marked, `$1\n${table}\n$2`));
}

/** Rewrites the table between the suite's two marks, and then the headlines and their chart. */
export function writePage(name, results) {
  const head = ['Work', 'Beside', 'Measured', 'Ratio (spread)', 'Target'];
  writeTable([PAGE, OPERATIONS_PAGE], name, head, results.map(cellsOf));
  const headlines = headlinesOf(readFileSync(PAGE, 'utf8'));
  const rows = headlines.map(({ doing, peer, sizes }) => [
    doing,
    peer,
    sizes.map(({ size, ratio }) => `**${worded(ratio)}** for ${size}`).join(', '),
  ]);
  writeTable([PAGE, README], 'headlines', ['To', 'Beside', "Rulewell's speed"], rows);
  writeFileSync(PAGE.replace(/md$/, 'svg'), chartOf(headlines));
}
