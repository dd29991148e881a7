// Our own readers, given damaged, random and very long input: a ruleset or a diagnostic, and neither a crash nor a hang.

import assert from 'node:assert/strict';
import { strToU8, zipSync } from 'fflate';
import t from 'tap';
import { withoutStrings } from '../../dist/expression/feel/parse.js';
import { processorMs } from '../support/costs.js';
import { forAll } from '../support/random.js';
import { ask, fact, load } from '../support/rulesets.js';

/** Far above what linear work on `LONG` characters takes, and below what quadratic work does. */
const MOST_MS = 1500;
const LONG = 60_000;
const MARKS = [
  ...'()[]{}<>=!~.,:;"\'\\|*+?-$#&/ \n\t019aeE_é😀\ud83d\0',
  '..',
  '/*',
  '//',
  '\\Q',
  '\\p{',
  '[:',
  '(?',
  '_x',
  '<a>',
];

const SHEET =
  '<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>out:b</t></is></c></row>' +
  '<row r="2"><c r="A2" s="1"><v>45000.5</v></c><c r="B2" t="str"><f>X</f><v>a_x000D_</v></c></row>' +
  '<row><c t="d"><v>2024-01-01T00:00:00Z</v></c></row></sheetData><mergeCell ref="B2:B3"/></worksheet>';
const PARTS = {
  'xl/_rels/workbook.xml.rels':
    '<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/></Relationships>',
  'xl/workbook.xml': '<workbook><workbookPr date1904="1"/><sheets><sheet r:id="a"/></sheets></workbook>',
  'xl/sharedStrings.xml': '<sst><si><r><t>in:a</t></r><rPh><t>x</t></rPh></si></sst>',
  'xl/styles.xml':
    '<s><numFmt numFmtId="164" formatCode="[Red]&quot;d&quot;yy"/><cellXfs><xf/><xf numFmtId="164"/></cellXfs></s>',
  'xl/s.xml': SHEET,
};
const odsRow = (...texts) =>
  `<table:table-row table:number-rows-repeated="1">${texts.map((text) => `<table:table-cell table:number-columns-spanned="1" office:value-type="string"><text:p>${text}</text:p></table:table-cell>`).join('')}</table:table-row>`;
const ODS = {
  mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
  'content.xml': `<office:spreadsheet><table:table table:name="S">${odsRow('If', 'Then')}${odsRow('a', 'b')}${odsRow('x<text:s text:c="2"/>y', '1')}</table:table></office:spreadsheet>`,
};
const DMN = `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE definitions><!-- c -->
<definitions xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/" xmlns:v="urn:v" name='d' namespace="urn:d" v:k="&#x41;">
<inputData id="a" name="a"/><decision id="b" name="b"><informationRequirement><requiredInput href="#a"/></informationRequirement>
<literalExpression><text>a &lt; <![CDATA["b"]]></text></literalExpression></decision></definitions>`;
const zipped = (parts) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])), { mtime: 1e12 }),
  );

const slots = [
  { name: 's', type: 'string' },
  { name: 'ts', type: 'integer' },
];
const rules = (condition, functions = []) => ({
  'a.yaml': {
    templates: [{ name: 'x', slots }],
    module: 'm',
    functions,
    rules: [
      {
        name: 'r',
        when: [{ template: 'x', alias: 'p', conditions: [{ slot: 's', bind: '?s' }, condition] }],
        then: { action: 'allow' },
      },
    ],
  },
});
const model = (v, a = { type: 'string' }) => ({ 'a.yaml': { inputs: { a }, values: { v } } });
const cell = (text) => `"${text.replaceAll('"', '""')}"`;
const CELLS = [
  '>= 1.5',
  '!1...5',
  'a1..z9',
  '=~ a+',
  ':a.length',
  '!:a >= 2',
  '= nil',
  '1,5',
  '2024-01-01..2024-02-01',
  '#N/A',
  '10 - 20',
  '5+',
];
const PATTERNS = ['^(a|é)+\\b[\\w.-]{1,3}$', '(?i)[[:alpha:]\\d]\\Qa.b\\E\\p{Lu}\\x{41}', '(?P<n>a{,2})\\s\\u0041\\Z'];

/** Each has valid texts, and makes a ruleset's files of one. */
const READERS = {
  archive: [[zipped(PARTS).toString('latin1')], (text) => ({ 'a.xlsx': Buffer.from(text, 'latin1') })],
  workbook: [
    Object.values(PARTS),
    (text, index) => ({ 'a.xlsx': zipped({ ...PARTS, [Object.keys(PARTS)[index]]: text }) }),
  ],
  'delimited text': [
    ['typed\nin:a,set/nil?:c,out:b\n,1,\n"x\n""y",,2\r\n', 'in:a;guard:;out:b\n1;:a > 1;#z'],
    (text) => ({ 'a.csv': text }),
  ],
  'test cells': [CELLS, (text) => ({ 'a.csv': `typed\nin:a,out:b\n${cell(text)},1` })],
  'value cells': [CELLS, (text) => ({ 'a.csv': `in:a,out:b,if:\n,${cell(text)},${cell(text)}` })],
  'plain cells': [
    [
      '≥ $1,200.50',
      'between 18 and 25',
      'not “a, b” or c; d',
      '1 Jan 2024 to 31/12/2024',
      '(1..5], 65 or more',
      '{a + 1}',
    ],
    (text) => ({ 'a.csv': `If,Then\na,b\n${cell(text)},${cell(text)}` }),
  ],
  'plain layouts': [
    [
      'Title\nhit policy: unique\nIf;Then;Notes\nA (kg);b\n1,5+;10%;x\n\nAll prices are net',
      'a \\ c -> b,x,any\n< 2,1,2\n# c\n2+,3,',
    ],
    (text) => ({ 'a.csv': text }),
  ],
  'an OpenDocument sheet': [[ODS['content.xml']], (text) => ({ 'a.ods': zipped({ ...ODS, 'content.xml': text }) })],
  XML: [[DMN], (text) => ({ 'a.dmn': text })],
  CLIPS: [['(and (> (str-length ?s) 1.5e0) (member$ a (create$ a "b\\"" 1,000))) ; c'], (test) => rules({ test })],
  deffunctions: [
    ['(deffunction f "d" (?a) (bind ?b 1) (switch ?a (case "a" then (return ?b)) (default (if ?b then 1 else 2))))'],
    (body) => rules({ test: '(f ?s)' }, [{ name: 'f', type: 'raw', body }]),
  ],
  operators: [
    [
      'in([a, "b, c", $p.s, 1,000])',
      'equals("a\\"")',
      'rate_exceeds(x, s, a, 1, 60, ts)',
      'sequence_detected([{"template": "x", "slot": "s", "value": "a"}], 5)',
    ],
    (expression) => rules({ slot: 's', expression }),
  ],
  FEEL: [
    [
      'if a in ("a", > "b") then {k: [1, 007][item > 1], f: function(x: list<number>) -x[1]}.k else null // c',
      'for i in 1..3, j in [i] return min(i, 1,000) /* c */ ** 2 between 18-25 and 2024-01-01',
      '@"2024-01-01T10:00:00@Europe/Paris" + duration(from: "P1D") instance of date and time',
    ],
    (text) => model(text),
  ],
  "FEEL's patterns": [PATTERNS, (text, index) => model(`replace(a, ${JSON.stringify(text)}, "$1", "${'ixq'[index]}")`)],
  "Python's patterns": [PATTERNS, (text) => rules({ slot: 's', expression: `matches(${text})` })],
  'declared patterns': [PATTERNS, (pattern) => model('a', { type: 'string', pattern })],
};

function mutated(dice, text) {
  const at = dice.int(0, text.length);
  const end = at + dice.int(0, 6);
  const changes = [
    () => dice.pick(MARKS),
    () => '',
    () => String.fromCharCode(dice.int(0, 255)),
    () => text.slice(dice.int(0, text.length)).slice(0, 12),
    () => dice.pick(['99999999999999999999', '1e999', '-1', '\xff\xff\xff\xff']),
  ];
  const part = dice.pick(changes)();
  return text.slice(0, at) + part + text.slice(dice.chance(0.5) ? end : at + part.length);
}

/** A long run that nearly fits is what makes a regular expression backtrack. Some readers refuse the longest at once. */
function stretched(dice, text) {
  const at = dice.int(0, text.length);
  const unit =
    (dice.chance(0.5) && text.slice(at, at + dice.int(1, 3))) || dice.some(1, 2, () => dice.pick(MARKS)).join('');
  const run = unit.repeat(dice.pick([LONG, LONG, 19_000, 7000]) / unit.length);
  return text.slice(0, at) + run + dice.pick(['', dice.pick(MARKS)]) + text.slice(at);
}

async function msToRead(files) {
  const start = processorMs();
  const { ruleset, diagnostics } = await load(files);
  assert(diagnostics.every(({ message, line }) => message !== '' && line >= 1));
  try {
    if (ruleset)
      ask(ruleset, ruleset.program.kind === 'rules' ? { facts: [fact('x', { s: 'aé' })] } : { inputs: { a: 'aé' } });
  } catch (error) {
    if (error.name !== 'RulewellError' || error.code === 'internal_error') throw error;
  }
  return processorMs() - start;
}

for (const [name, [valid, filesOf]] of Object.entries(READERS)) {
  t.test(name, async (t) => {
    for (const [index, text] of valid.entries()) {
      const { ruleset, diagnostics } = await load(filesOf(text, index));
      if (index === 0 && !name.endsWith('cells')) t.ok(ruleset, 'what is damaged was valid', { diagnostics });
    }
    await forAll(t, 40, async (dice) => {
      const index = dice.int(0, valid.length - 1);
      let text = dice.chance(0.1) ? dice.some(1, 30, () => dice.pick(MARKS)).join('') : valid[index];
      for (let left = dice.int(0, 3); left > 0; left--) text = mutated(dice, text);
      if (dice.chance(0.15)) text = stretched(dice, text);
      const label = JSON.stringify(text.replace(/(.{1,4}?)\1{50,}/gs, '$1$1…')).slice(0, 300);
      const files = filesOf(text, index);
      const isSlow = async () =>
        (await msToRead(files).catch((error) => assert.fail(`${label}: ${error.stack}`))) > MOST_MS;
      assert(!((await isSlow()) && (await isSlow())), `slow: ${label}`);
    });
  });
}

t.test('a quote that is never closed is scanned once', async (t) => {
  const quotes = '\\"'.repeat(LONG);
  t.ok((await msToRead(rules({ slot: 's', expression: `in([a${quotes}, b])` }))) < MOST_MS, 'in an operator');
  const plain = { 'a.csv': `If,Then\na,b\n${cell('‘a, «b, '.repeat(LONG / 4))},1` };
  t.ok((await msToRead(plain)) < MOST_MS, 'in a plain cell');
  const start = processorMs();
  withoutStrings(quotes + '/* '.repeat(LONG));
  t.ok(processorMs() - start < MOST_MS, 'in FEEL');
});
