// The XML reader: what it makes of a good file, and where it finds the fault in a bad one.
import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import t from 'tap';
import { Diagnostics } from '../../dist/common/diagnostics.js';
import { finish } from '../../dist/common/steps.js';
import { parseXml, skimXml } from '../../dist/formats/xml/parse.js';
import { CHUNK } from '../../dist/formats/xml/syntax.js';
import { forAll } from '../support/random.js';

function read(content) {
  const diagnostics = new Diagnostics();
  const root = finish(parseXml('a.dmn', Buffer.from(content), diagnostics));
  return { root, found: diagnostics.sorted(), doubts: diagnostics.unclaimed() };
}

t.test('names, namespaces, text and places', async (t) => {
  const { root } = read(`<?xml version="1.0"?>\r\n<!DOCTYPE a SYSTEM "never-read.dtd">
<a xmlns="urn:a" xmlns:v="urn:v" v:k='1 &lt; "2"\n&#10;'>
  <v:b xmlns="">x<!-- <y> --><![CDATA[<&]]]>&#x1F600;<?p ?><c/></v:b><d/>
</a>`);
  const [b, d] = root.children;
  t.has(root, { name: 'a', namespace: 'urn:a', file: 'a.dmn', line: 3, column: 1 });
  t.equal(root.attributes.get('v:k'), '1 < "2" \n');
  t.has(b, { name: 'b', namespace: 'urn:v', line: 5, column: 3, text: 'x<&]😀', textAt: { line: 5, column: 17 } });
  t.strictSame([b.children[0].namespace, d.namespace], ['', 'urn:a']);
  t.equal(d.prefixes, root.prefixes);
});

t.test('each fault has its line', async (t) => {
  for (const [xml, message] of [
    ['<a>\n< 5</a>', /must be written &lt;/],
    ['<a>\n<=5</a>', /must be written &lt;/],
    ['<a>\nx<y and z</a>', /must be written &lt;/],
    ['<a>\n</></a>', /must be written &lt;/],
    ['<a>\nx & y</a>', /must be written &amp;/],
    ['<a>\n&nbsp;</a>', /"&nbsp;" is not an entity/],
    ['<a>\n&#xD800;</a>', /is not an entity/],
    ['<a><b>\n</a>', /"<\/a>" does not match "<b>" of line 1/],
    ['<a/>\n</a>', /closes nothing/],
    ['<a>\n</a b>', /a closing tag must be/],
    ['<a>\n<b>', /"<b>" of line 2 is never closed/],
    ['<a>\n<b c="1', /never ends/],
    ['<a>\n<b <c/></a>', /lacks its ">"/],
    ['<a>\n<b c="1/><d e="2"/></a>', /lacks its closing quote/],
    ['<a>\n<!-- x</a>', /never closed by "-->"/],
    ['<a>\n<![CDATA[x</a>', /never closed by "]]>"/],
    ['<a>\n<!- x --></a>', /must open a comment/],
    ['<a/>\n<b/>', /a second root/],
    ['\nx<a/>', /text stands before/],
    ['<a/>\nx', /text stands after/],
    ['\n<x:a/>', /prefix of "x:a" is not declared/],
    ['\n<a x:b="1"/>', /prefix of "x:b" is not declared/],
    ['<a b="1"\nb="2"/>', /"b" is given twice/],
    ['<a\nb=1/>', /must be in quotes/],
    ['<a\nb/>', /has no value/],
    ['<a\nb="a "c" d"/>', /&quot;/],
    ['\n<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>', /declares entities/],
    [`\n${'<a>'.repeat(257)}`, /more than 256 levels/],
    [`\n<a>${'<b/>'.repeat(1_000_000)}`, /more than 1000000 elements/],
  ]) {
    const { root, found } = read(xml);
    t.match([root, found.length, found[0]], [undefined, 1, { severity: 'error', line: 2, message }], xml.slice(0, 50));
  }
  t.match(read('').found, [{ message: /holds no XML element/ }]);
  const prefixes = Array.from({ length: 2000 }, (_, index) => `xmlns:p${index}="u"`).join(' ');
  t.match(read(`<a ${prefixes}>${'<b xmlns:q="u"/>'.repeat(2000)}</a>`).found, [{ code: 'limit_exceeded' }]);
});

t.test('the declared encoding', async (t) => {
  const xml = (declared, text) => `<?xml version="1.0" encoding="${declared}"?>\n<a>${text}</a>`;
  for (const [declared, text, saved = declared, addBOM = false] of [
    ['ISO-8859-1', 'Müller'],
    ['windows-1250', 'Łódź'],
    ['windows-1252', '€ Ã© é'],
    ['Shift_JIS', '表示'],
    ['UTF-16', 'é表', 'utf-16le'],
    ['UTF-16', 'é表', 'utf-16be'],
    ['UTF-16', 'é表', 'utf-16be', true],
    ['utf-16', 'é表', 'utf-8'],
    ['ISO-8859-1', 'é表', 'utf-8', true],
  ]) {
    const { root, found } = read(iconv.encode(xml(declared, text), saved, { addBOM }));
    t.strictSame([root.text, found], [text, []], `${declared}, saved as ${saved}`);
  }
  for (const declared of ['UTF-8', 'US-ASCII', 'Shift_JIS', 'windows-1252'])
    t.match(read(Buffer.from(xml(declared, '\x81<b/>'), 'latin1')).found, [{ code: 'encoding', line: 2 }], declared);
  t.match(read(Buffer.from('<a>\n\xe9</a>', 'latin1')).found, [{ severity: 'error', line: 2 }], 'by default, UTF-8');
  for (const declared of ['klingon', 'base64', 'constructor', ''])
    t.match(read(xml(declared, 'x')).found, [{ severity: 'error', message: /is unknown/ }], declared);
  t.match(read(xml('ISO-8859-1', 'é')).doubts, [/^a.dmn:2:.*looks like UTF-8/]);
});

const ESCAPES = { '<': '&lt;', '&': '&amp;', '"': '&#34;', '\n': '&#xA;' };
const escaped = (text) => text.replace(/[<&"\n]/g, (character) => ESCAPES[character]);
const outline = ({ name, attributes, text, children }) => [name, [...attributes], text, children.map(outline)];

function generated(dice, depth) {
  const words = () => dice.some(0, 4, () => dice.pick([...'<&>"\'\n ]-?/=é😀'])).join('');
  const [name, value, text] = [dice.pick(['a', 'import', 'é-1']), words(), words()];
  const children = dice.some(0, depth, () => generated(dice, depth - 1));
  const written = dice.chance(0.5) ? escaped(text) : `<![CDATA[${text}]]>`;
  const inside = `${written}${dice.pick(['', '<!-- < -->', '<?p > ?>'])}${children.map(([xml]) => xml).join('')}`;
  const xml = `<${name} k = "${escaped(value)}"${inside === '' ? ' />' : `>${inside}</${name} >`}`;
  return [xml, [name, [['k', value]], text, children.map(([, expected]) => expected)]];
}

t.test('what is written is read back, wherever a step ends, and is refused if it is cut short', async (t) => {
  const imports = ({ children }) =>
    children.filter(({ name }) => name === 'import').map(({ attributes }) => attributes);
  await forAll(t, 300, (dice) => {
    const [xml, expected] = generated(dice, 3);
    const padded = ' '.repeat(CHUNK - dice.int(0, xml.length)) + xml;
    const { root } = read(padded);
    assert.deepEqual(outline(root), expected);
    assert.deepEqual(imports(finish(skimXml('a.dmn', Buffer.from(padded), 'import'))), imports(root));
    assert.equal(read(xml.slice(0, dice.int(0, xml.length - 1))).found.length, 1);
  });
});
