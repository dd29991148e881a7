// What a version holds in the place of a file that it does not read, so that it loads alike wherever it is stored.

/** A stored format: these bytes never change. */
export const PLACEHOLDERS = {
  rules: Buffer.from('# rulewell: unread rules\n'),
  model: Buffer.from('# rulewell: unread model or table\n'),
  ignored: Buffer.from('# rulewell: ignored\n'),
};

export function placeholderKindOf(bytes: Buffer | undefined): keyof typeof PLACEHOLDERS | undefined {
  return (['rules', 'model', 'ignored'] as const).find((kind) => bytes?.equals(PLACEHOLDERS[kind]));
}
