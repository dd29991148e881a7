// What operators ask of the service.
import Type, { type Static } from 'typebox';
import { nullableText, text } from './shapes.js';

export const Health = Type.Object(
  { status: Type.String() },
  { description: 'All is well.', examples: [{ status: 'ok' }] },
);

export const Status = Type.Object(
  {
    version: text('Of Rulewell.'),
    loaded_at: text('When a ruleset was last loaded, or else when the service started.'),
    ruleset_hash: nullableText('One hash over the versions of the loaded rulesets; null while there are none.'),
    workers: Type.Integer({ description: 'How many processes serve this port just now.' }),
  },
  { description: 'What is running. It names no ruleset.' },
);
export type Health = Static<typeof Health>;
export type Status = Static<typeof Status>;
