// Parts an SQL script into its statements.

/** A semicolon, or what may hide one: a comment, a string, a quoted name or a function's body. */
const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|\b[Ee]'(?:[^'\\]|\\[\s\S]|'')*'|'[^']*'|"[^"]*"|(\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?\1|;/g;

export function statementsIn(script: string): string[] {
  const ends = [...script.matchAll(TOKEN)].filter(([token]) => token === ';').map(({ index }) => index);
  return [...ends, script.length]
    .map((end, place) => script.slice((ends[place - 1] ?? -1) + 1, end).trim())
    .filter(Boolean);
}
