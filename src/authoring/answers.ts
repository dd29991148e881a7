// Takes from a language model's answer the little that is asked for. The rest is dropped unread.
import { hasCode } from '../common/errors.js';
import { quote } from '../common/names.js';
import { validatorOf } from '../wire/validate.js';
import { modelFailed } from './provider.js';

/** With no folder, so that a draft can be written to disk as it is. */
const FILE_NAME = /^\w[\w.-]{0,80}\.(yaml|csv)$/;

export const unusable = (why: string): Error => modelFailed(`the language model's answer is unusable: ${why}`);

function unfenced(text: string): string {
  return text.replace(/^\s*```\w*\n([\s\S]*?)```\s*$/, '$1').replace(/^\n+/, '');
}

export function draftIn(answer: string): { files: Record<string, string>; questions: string[] } {
  const files = [...answer.matchAll(/^<file name="([^"]*)">([\s\S]*?)^<\/file>/gm)].map(([, name = '', text = '']) => {
    if (!FILE_NAME.test(name)) throw unusable(`${quote(name)} is not the name of a YAML or CSV file`);
    return [name, unfenced(text)];
  });
  if (files.length === 0) throw unusable('it holds no file');
  const questions = [...answer.matchAll(/<question>([\s\S]*?)<\/question>/g)].map(([, text = '']) => text.trim());
  return { files: Object.fromEntries(files), questions };
}

/** `check` may refuse it further, with a `validation_error`. */
export function jsonIn<Wanted>(answer: string, schema: object, check?: (json: Wanted) => void): Wanted {
  const [, text] = /<json>([\s\S]*)<\/json>/.exec(answer) ?? [];
  if (text === undefined) throw unusable('it holds no JSON');
  try {
    const json = JSON.parse(unfenced(text));
    const misfit = validatorOf(schema)(json);
    if (misfit) throw misfit;
    check?.(json);
    return json;
  } catch (error) {
    throw error instanceof SyntaxError || hasCode(error, 'validation_error') ? unusable(error.message) : error;
  }
}
