// A part whose code is fetched when it is first shown.
import type { FunctionComponent, VNode } from 'preact';
import { useLoaded } from '../calls.js';
import { Shown } from './common.js';

export function lazy<Props extends object>(load: () => Promise<FunctionComponent<Props>>): (props: Props) => VNode {
  return (props) => <Shown outcome={useLoaded(load)}>{(Part) => <Part {...props} />}</Shown>;
}
