// A migration is parted only at the semicolons that end its statements.
import t from 'tap';
import { statementsIn } from '../../dist/store/script.js';

const statements = [
  "-- it's; a comment\nSELECT 'a;''b', \"c;\"",
  "/* ; ' */ SELECT E'\\';', '\\'",
  'DO $$ BEGIN PERFORM $1; END $$',
  'DO $body$ $$; $body$',
];
t.strictSame(statementsIn(`${statements.join(';\n')};\n`), statements);
t.strictSame(statementsIn('SELECT 1'), ['SELECT 1']);
