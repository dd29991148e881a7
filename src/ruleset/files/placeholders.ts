// What a version holds in the place of a file that it does not read, so that it loads alike wherever it is stored.

/** A stored format: these bytes never change. */
export const STAND_INS = {
  rules: Buffer.from('# rulewell: unread rules\n'),
  model: Buffer.from('# rulewell: unread model or table\n'),
  ignored: Buffer.from('# rulewell: ignored\n'),
};

export function standsInFor(bytes: Buffer | undefined): keyof typeof STAND_INS | undefined {
  return (['rules', 'model', 'ignored'] as const).find((kind) => bytes?.equals(STAND_INS[kind]));
}
