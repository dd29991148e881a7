// Generated code that reads known keys from an object, which V8 does far faster than a loop over their names.
import type { FunctionWriter } from '../generate.js';

/** Returns the name that holds the member. An inherited one, such as `constructor`, counts as absent. */
export function writeMember(writer: FunctionWriter, object: string, key: string): string {
  const name = writer.constant(key);
  const member = `${object}[${name}]`;
  return writer.hold(key in Object.prototype ? `Object.hasOwn(${object}, ${name}) ? ${member} : undefined` : member);
}
