// The parts that bring a large library with them.
import { lazy } from './lazy.js';

export const Diagram = lazy(async () => (await import('./diagram.js')).Diagram);
export const CodeEditor = lazy(async () => (await import('../code/editor.js')).CodeEditor);
export const TextDifference = lazy(async () => (await import('../code/difference.js')).TextDifference);
