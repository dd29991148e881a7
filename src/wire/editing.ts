// What an editor needs: a ruleset's files, its outline, and a trial of files that are not published.
import Type, { type Static } from 'typebox';
import { Explained, Files, RulesetOrFiles } from './analysis.js';
import { Question } from './evaluate.js';
import { SchemaReply } from './rulesets.js';
import { closed, flag, nullableText, text } from './shapes.js';

export const FilesReply = Type.Object(
  { files: Files, version: text('Give it as `replaces` when you publish an edit of these files.') },
  { description: 'The files of the version that is serving, in the form that publishing takes.' },
);
export type FilesReply = Static<typeof FilesReply>;

export const TryRequest = closed(
  { files: Files, ...Question.properties },
  { examples: [{ files: { 'fees.csv': 'If,Then\nAge,Fee\nunder 18,0\nany,5\n' }, inputs: { age: 40 } }] },
);
export type TryRequest = Static<typeof TryRequest>;

export const OutlineRequest = closed(
  { ...RulesetOrFiles.properties, sheets: flag('Adds `sheets`.') },
  { description: 'With one of `ruleset` and `files`.', examples: [{ ruleset: 'discounts', sheets: true }] },
);
export type OutlineRequest = Static<typeof OutlineRequest>;

const texts = (description: string): Type.TArray<Type.TString> => Type.Array(Type.String(), { description });

const SheetCells = Type.Object({
  file: text('With `#` and the name of the sheet, if the ruleset names one.'),
  separator: nullableText('Null for a workbook.'),
  tables: Type.Optional(texts('For a workbook with no sheet named: its sheets that hold tables.')),
  rows: Type.Array(
    Type.Object({
      line: Type.Integer(),
      cells: texts('As they are read.'),
      words: Type.Optional(text('What it says, if it is a rule.')),
      as_text: Type.Optional(texts('For a workbook: how a CSV file would write the row, if not as `cells`.')),
    }),
  ),
});
export type SheetCells = Static<typeof SheetCells>;

const Dependency = Type.Object({
  name: Type.String(),
  kind: text('`input`, or the kind of value.'),
  needs: texts('The inputs and values that it reads.'),
});
export type Dependency = Static<typeof Dependency>;

const Part = Type.Object({
  file: nullableText('Null for the ruleset itself.'),
  items: Type.Array(Explained, { description: 'As `GET /v1/explain` gives them, but for the rows of sheets.' }),
});

export const Outline = Type.Object(
  {
    version: nullableText('Null if the files do not load. Then only `sheets` has anything in it.'),
    schema: Type.Union([SchemaReply, Type.Null()]),
    policy: nullableText('For rules: how their actions come to one decision, in words.'),
    parts: Type.Array(Part, { description: 'The ruleset, and then each model and table that it uses.' }),
    dependencies: Type.Array(Dependency, { description: 'For a model.' }),
    tables: Type.Array(
      Type.Object({
        name: text('Its rows have the ids `name/line`.'),
        file: Type.String(),
        header_line: Type.Integer(),
      }),
      { description: 'The tables that are in sheets.' },
    ),
    sheets: Type.Optional(Type.Array(SheetCells)),
  },
  { description: 'What a ruleset is made of.' },
);
export type Outline = Static<typeof Outline>;
