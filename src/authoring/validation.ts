// Checks what an owner brings, and compares what was found with what they expected. No language model takes part.
import { Diagnostics } from '../common/diagnostics.js';
import { type DocumentNode, documentOf } from '../common/document.js';
import { invalidField } from '../common/errors.js';
import { own } from '../common/json.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import { Reader } from '../common/reader.js';
import { finish, type Steps } from '../common/steps.js';
import { readTests } from '../decide/tests/read.js';
import { compileModel } from '../model/compile.js';
import type { Fields, FieldsCheck, ProjectChange, SectionsCheck, SectionsCheckRequest } from '../wire/authoring.js';

function refuseUnless(
  field: string,
  place: string,
  json: object,
  read: (document: DocumentNode, diagnostics: Diagnostics) => Steps<unknown>,
): void {
  const diagnostics = new Diagnostics();
  finish(read(documentOf(json, field), diagnostics));
  const error = diagnostics.sorted().find(({ severity }) => severity === 'error');
  if (error) throw invalidField(field, `${place}: ${error.message}`);
}

export function checkFields(fields: Fields, field = 'fields'): void {
  for (const [name, declared] of Object.entries(fields))
    refuseUnless(field, `the field ${quote(name)}`, { inputs: { [name]: declared } }, (document, diagnostics) =>
      compileModel({ document, sheets: new Map(), functions: undefined }, diagnostics),
    );
}

export function checkBrief({ sources = [], tests = [], fields }: ProjectChange, limits: Limits): void {
  if (sources.reduce((bytes, { content }) => bytes + Buffer.byteLength(content), 0) > limits.sourceBytes)
    throw limitExceeded(limits, 'sourceBytes');
  for (const [index, test] of tests.entries())
    refuseUnless('tests', `tests[${index}]`, { tests: [test] }, (document, diagnostics) =>
      readTests(new Reader(diagnostics), document),
    );
  checkFields(fields ?? {});
}

const lacking = (
  items: readonly string[],
  others: readonly string[],
  spell = (item: string): string => item,
): string[] => {
  const known = new Set(others.map(spell));
  return items.filter((item) => !known.has(spell(item)));
};

export function compareSections({ expected, discovered }: SectionsCheckRequest): SectionsCheck {
  const bare = (name: string): string =>
    name
      .normalize('NFKC')
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.join(' ') ?? name;
  const missing = lacking(expected, discovered, bare);
  return { matched: lacking(expected, missing), missing, extra: lacking(discovered, expected, bare) };
}

/** A request must spell an input exactly, so names are compared so. */
export function compareFields(expected: Fields, found: Fields): FieldsCheck {
  const pairs = Object.entries(expected).flatMap(([name, wanted]) => {
    const actual = own(found, name);
    return actual ? [{ name, wanted, actual }] : [];
  });
  const valuesOf = ({ values }: Fields[string]): string[] => (Array.isArray(values) ? values.map(String) : []);
  const type_mismatches = pairs.flatMap(({ name, wanted, actual }) =>
    wanted.type === actual.type ? [] : { name, expected: String(wanted.type), actual: String(actual.type) },
  );
  const value_mismatches = pairs
    .filter(({ wanted, actual }) => wanted.type === actual.type)
    .map(({ name, wanted, actual }) => ({
      name,
      missing: lacking(valuesOf(wanted), valuesOf(actual)),
      extra: lacking(valuesOf(actual), valuesOf(wanted)),
    }))
    .filter(({ missing, extra }) => missing.length + extra.length > 0);
  const missing = lacking(Object.keys(expected), Object.keys(found));
  const ok = missing.length + type_mismatches.length + value_mismatches.length === 0;
  return { ok, missing, type_mismatches, value_mismatches, extra: lacking(Object.keys(found), Object.keys(expected)) };
}
