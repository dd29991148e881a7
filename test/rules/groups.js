// Random `any`, `not` and `exists` over several items, each written as a `when` item and as a closure.
//
// A closure takes the rows named so far, all the facts, and which of those may serve as grounds. It returns the rows
// named after it, once for each way that it holds.

function randomTest(dice, alias, names) {
  const [other, n] = [dice.pick([alias, ...names, ...names]), dice.int(0, 3)];
  const alone = [
    [`${alias}.n > ${n}`, (rows) => rows[alias].n > n],
    [`${alias}.s != "x"`, (rows) => rows[alias].s !== 'x'],
  ];
  const joined = [
    [`${alias}.s = ${other}.s`, (rows) => rows[alias].s === rows[other].s],
    [`${other}.n = ${alias}.n`, (rows) => rows[alias].n === rows[other].n],
    [`${alias}.n > ${other}.n`, (rows) => rows[alias].n > rows[other].n],
  ];
  return dice.pick(other === alias ? alone : joined);
}

function randomPattern(dice, world, names) {
  const alias = `g${world.count++}`;
  const [[where, holds], { fits, ...source }] = [randomTest(dice, alias, names), world.source()];
  const found = (rows, facts) => facts.filter((fact) => fits(fact) && holds({ ...rows, [alias]: fact.data }));
  return {
    alias,
    found,
    yaml: [{ ...source, alias, where }],
    ways: (rows, facts, serves) =>
      found(rows, facts)
        .filter(serves)
        .map(({ data }) => ({ ...rows, [alias]: data })),
  };
}

function randomCount(dice, world, names) {
  const [{ alias, found, yaml }, count] = [randomPattern(dice, world, names), dice.int(0, 2)];
  return {
    yaml: [{ aggregate: 'count', as: `${alias}s`, ...yaml[0] }, { where: `${alias}s = ${count}` }],
    ways(rows, facts, serves) {
      const counted = found(rows, facts);
      return counted.length === count && (count === 0 || counted.some(serves)) ? [rows] : [];
    },
  };
}

function randomWhere(dice, names) {
  const [where, holds] = randomTest(dice, dice.pick(names), names);
  return { yaml: [{ where }], ways: (rows) => (holds(rows) ? [rows] : []) };
}

function randomBranch(dice, world, outer, depth) {
  const names = [...outer];
  const items = dice.some(names.length > 0 ? 0 : 1, 2, () => {
    const pattern = randomPattern(dice, world, names);
    names.push(pattern.alias);
    return pattern;
  });
  const kind = dice.pick(['where', 'count', depth < 2 ? 'group' : 'where', ...(items.length > 0 ? ['', ''] : [])]);
  if (kind === 'where') items.push(randomWhere(dice, names));
  if (kind === 'count') items.push(randomCount(dice, world, names));
  if (kind === 'group') items.push(randomGroup(dice, world, names, depth + 1));
  return {
    yaml: items.flatMap(({ yaml }) => yaml),
    isPlain: items.length === 1 && (kind === 'where' || items[0].isPlain === true),
    holds: (rows, ...rest) =>
      items.reduce((all, { ways }) => all.flatMap((row) => ways(row, ...rest)), [rows]).length > 0,
  };
}

/** `world.source` gives a template to read, and `names` are the aliases in sight. A plain one looks at no other fact. */
export function randomGroup(dice, world, names, depth = 0) {
  const key = dice.pick(['any', 'not', 'exists']);
  const branches = dice.some(1, key === 'any' ? 3 : 1, () => randomBranch(dice, world, names, depth));
  const written = branches.map(({ yaml }) => (yaml.length === 1 && dice.chance(0.5) ? yaml[0] : yaml));
  const holds = (rows, facts, serves) =>
    key === 'not'
      ? !branches[0].holds(rows, facts, () => true)
      : branches.some((branch) => branch.holds(rows, facts, serves));
  return {
    yaml: [{ [key]: key === 'any' ? written : written[0] }],
    isPlain: key !== 'not' && branches.every(({ isPlain }) => isPlain),
    ways: (rows, ...rest) => (holds(rows, ...rest) ? [rows] : []),
  };
}
