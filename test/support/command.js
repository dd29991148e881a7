// A command as a real process.
import { execFile } from 'node:child_process';
import { PROJECT } from './folders.js';
import { CLI, NODE } from './service.js';

export function rulewell(line, { cwd = PROJECT, input = '', env = {} } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      NODE[0],
      [...NODE.slice(1), CLI, ...line.split(' ')],
      { cwd, env: { PATH: process.env.PATH, ...env } },
      (error, out, errors) => resolve({ code: error?.code ?? 0, out, errors }),
    );
    child.stdin.end(input);
  });
}
