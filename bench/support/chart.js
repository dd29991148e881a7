// Draws the headline figures as bars, on a logarithmic scale.
import { worded } from './headlines.js';

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [900, 440, 70, 56, 21];
const [LOWEST, HIGHEST] = [-1, 4];

const xOf = (ratio) => Math.round(LEFT + ((Math.log10(ratio) - LOWEST) / (HIGHEST - LOWEST)) * (WIDTH - LEFT - RIGHT));

export function chartOf(headlines) {
  const bars = headlines.flatMap(({ doing, peer, sizes }) =>
    sizes.map(({ size, ratio }) => ({ label: `${doing}, ${size} · ${peer}`, ratio })),
  );
  const bottom = TOP + bars.length * ROW;
  const grid = Array.from({ length: HIGHEST - LOWEST + 1 }, (_, step) => {
    const ratio = 10 ** (LOWEST + step);
    return `<path d="M${xOf(ratio)} ${TOP - 4}V${bottom}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>
<text x="${xOf(ratio)}" y="${TOP - 10}" text-anchor="middle">${worded(ratio)}</text>`;
  });
  const rows = bars.map(({ label, ratio }, index) => {
    const y = TOP + index * ROW;
    const [from, to] = [xOf(1), xOf(ratio)].sort((a, b) => a - b);
    return `<text x="${LEFT - 8}" y="${y + 12}" text-anchor="end">${label}</text>
<rect x="${from}" y="${y + 2}" width="${to - from}" height="13" fill="${ratio < 1 ? '#c2410c' : '#0f766e'}"/>
<text x="${to + 5}" y="${y + 12}">${worded(ratio)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" font-family="sans-serif" font-size="12" fill="#222">
<title>Rulewell's speed over each peer's</title>
<rect width="100%" height="100%" fill="#fff"/>
<text x="${LEFT}" y="20" font-size="14" font-weight="bold">Rulewell's speed over the peer's (left of 1× we are slower)</text>
${[...grid, ...rows].join('\n')}
</svg>
`;
}
