// Cell references, and the one thing asked of a formula: whether it sums up the cells above it.

export function placeOf(reference: string): [line: number, index: number] {
  const [, letters = '', digits] = /^([A-Z]+)(\d+)$/.exec(reference) ?? [];
  return [Number(digits), [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1];
}

const SUMMARY = /^(?:ROUND\()?(?:SUM|AVERAGE|COUNTA?|SUBTOTAL|AGGREGATE)\((?:\d+[,;]){0,2}([^()]+)\)(?:[,;]\d\))?$/;
const LONGEST = 400;

/** In Excel's spelling, `SUM(B2:B9)` or `SUBTOTAL(109,Prices[Net])`, or OpenDocument's, `of:=SUM([.B2:.B9])`. */
export function sumsAbove(formula: string, line: number, index: number): boolean {
  if (formula.length > LONGEST) return false;
  const bare = formula.replace(/^(of:)?=|_xlfn\.|[\s$]/g, '').toUpperCase();
  const [, operands] = SUMMARY.exec(bare) ?? [];
  if (operands === undefined) return false;
  if (/^(SUBTOTAL|AGGREGATE)/.test(bare) && /^[^[\]]*\[[^.@#[\]][^[\]]*\]$/.test(operands)) return true;
  const ends = operands.replace(/[[\]]|(?<=[[:])\./g, '').split(/[:,;]/);
  return ends.length > 1 && ends.map(placeOf).every(([above, column]) => above < line && column === index);
}
