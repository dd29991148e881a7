// The agents of one run, and the order in which things happen to them.
import { evaluationError } from '../../common/errors.js';
import { limitExceeded } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import { Context, describeValue, Entity, isList, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import type { Chance } from '../distributions/families.js';
import type { AgentModel, Behaviour, Cells, Kind, Stage } from '../model.js';

/** A tick may take the steps of one evaluation, and this many more for each agent. */
const WORK_PER_AGENT = 1000;

export class Agent extends Entity {
  /** Its properties as its own steps have left them. Others read `values`. */
  readonly next: Value[];
  isChanged = false;
  isRemoved = false;

  constructor(
    readonly kind: Kind,
    override readonly values: Value[],
  ) {
    super(kind.keys, values);
    this.next = values.slice();
  }
}

/** An agent as it sees itself, until its changes land. */
class Reflection extends Entity {
  constructor(
    private readonly agent: Agent,
    public override values: Value[],
  ) {
    super(agent.keys, values);
  }

  override get identity(): Agent {
    return this.agent;
  }
}

interface Population {
  /** Never changed in place, since an expression may have kept it. */
  listed: readonly Agent[];
  unlisted: Agent[];
  isStale: boolean;
  lastId: number;
}

interface Birth {
  readonly agent: Agent;
  /** The places of the properties that its parent set. */
  readonly given: readonly number[];
}

interface Delivery {
  readonly receiver: Agent;
  readonly handler: Behaviour;
  readonly data: Value;
  readonly sender: Agent;
}

/** The same value if it holds none, so that a list which many share stays one. */
function withoutRemoved(value: Value): Value {
  if (value instanceof Entity) return (value.identity as Agent).isRemoved ? null : value;
  const parts = isList(value) ? value : value instanceof Context ? value.values : [];
  if (parts.every((part) => withoutRemoved(part) === part)) return value;
  const kept = parts.map(withoutRemoved);
  return value instanceof Context
    ? new Context(value.keys, kept)
    : kept.filter((part, at) => part !== null || parts[at] === null);
}

function forgetRemoved(agent: Agent): void {
  for (const place of agent.kind.links) setNow(agent, place, withoutRemoved(agent.values[place] as Value));
}

export class World implements Stage {
  tick = 0;
  size = 0;
  /** While the tick handlers run, the lists stand still. */
  private isHeld = false;
  private readonly populations: Population[];
  private changed: Agent[] = [];
  private reflections: Reflection[] = [];
  private births: Birth[] = [];
  private deliveries: Delivery[] = [];
  private sentInTick = 0;
  /** Some property may still hold an agent that was removed. */
  private hasGhosts = false;

  constructor(
    readonly run: Run,
    readonly frame: Cells,
    readonly chance: Chance,
    private readonly model: AgentModel,
  ) {
    this.populations = model.kinds.map(() => ({ listed: [], unlisted: [], isStale: false, lastId: 0 }));
  }

  agentsOf(kind: number): readonly Agent[] {
    const population = this.populations[kind] as Population;
    if (population.isStale && !this.isHeld) {
      this.run.spend(population.listed.length >> 2);
      population.listed = population.listed.concat(population.unlisted).filter(({ isRemoved }) => !isRemoved);
      [population.unlisted, population.isStale] = [[], false];
    }
    return population.listed;
  }

  private create(kind: Kind): Agent {
    if (++this.size > this.run.limits.agents) throw limitExceeded(this.run.limits, 'agents');
    const id = ++(this.populations[kind.index] as Population).lastId;
    return new Agent(
      kind,
      kind.keys.map((_, place) => (place === 0 ? id : null)),
    );
  }

  private enlist(agent: Agent): void {
    const population = this.populations[agent.kind.index] as Population;
    population.unlisted.push(agent);
    population.isStale = true;
  }

  private renewBudget(): void {
    this.run.work = this.run.limits.work + WORK_PER_AGENT * this.size;
    this.run.residues = undefined;
  }

  /** All exist before any has a property, so that one may pick another. */
  populate(): void {
    const { kinds } = this.model;
    const counts = kinds.map((kind) => kind.count(this) as number);
    if (counts.reduce((sum, count) => sum + count, 0) > this.run.limits.agents)
      throw limitExceeded(this.run.limits, 'agents');
    for (const kind of kinds) for (let left = counts[kind.index] ?? 0; left > 0; left--) this.enlist(this.create(kind));
    this.renewBudget();
    for (const kind of kinds) for (const fill of kind.properties) fill(this, this.agentsOf(kind.index));
  }

  /** In a tick handler. */
  setLater(agent: Agent, place: number, value: Value): void {
    if (agent.next[place] === value) return;
    agent.next[place] = value;
    if (agent.isChanged) return;
    agent.isChanged = true;
    this.changed.push(agent);
  }

  reflectionOf(agent: Agent): Entity {
    if (!agent.isChanged) return agent;
    const reflection = new Reflection(agent, agent.next);
    this.reflections.push(reflection);
    return reflection;
  }

  remove(agent: Agent): void {
    agent.isRemoved = true;
    this.size--;
    this.hasGhosts = true;
    (this.populations[agent.kind.index] as Population).isStale = true;
  }

  spawn(kind: number, given: readonly number[], values: readonly Value[]): void {
    const agent = this.create(this.model.kinds[kind] as Kind);
    for (const [position, place] of given.entries()) setNow(agent, place, values[position] as Value);
    this.births.push({ agent, given });
  }

  send(sender: Agent, to: Value, event: string, data: Value): void {
    if (to === null) return;
    if (isList(to)) {
      for (const each of to) this.send(sender, each, event, data);
      return;
    }
    if (!(to instanceof Entity))
      throw evaluationError(`${quote(event)} must be sent to an agent, not ${describeValue(to)}`);
    const receiver = to.identity as Agent;
    const handler = receiver.kind.handlers.get(event);
    if (handler === undefined)
      throw evaluationError(`${quote(event)} was sent to a ${quote(receiver.kind.name)}, which does not handle it`);
    if (++this.sentInTick > this.run.limits.tickEvents) throw limitExceeded(this.run.limits, 'tickEvents');
    this.deliveries.push({ receiver, handler, data, sender });
  }

  private bear(): void {
    const { births } = this;
    this.births = [];
    for (const kind of this.model.kinds) {
      const own = births.filter(({ agent }) => agent.kind === kind);
      for (const [position, fill] of own.length > 0 ? kind.properties.entries() : [])
        fill(
          this,
          own.flatMap(({ agent, given }) => (given.includes(position + 1) ? [] : agent)),
        );
    }
    for (const { agent } of births) this.enlist(agent);
  }

  private land(): void {
    for (const agent of this.changed) {
      const { values, next } = agent;
      for (let place = 1; place < values.length; place++) values[place] = next[place] as Value;
      agent.isChanged = false;
    }
    for (const reflection of this.reflections) reflection.values = reflection.identity.values;
    [this.changed, this.reflections] = [[], []];
    this.bear();
  }

  /** Those that a wave sends make the next, which keeps the order of sending. */
  private deliver(): void {
    while (this.deliveries.length > 0) {
      const wave = this.deliveries;
      this.deliveries = [];
      for (const { receiver, handler, data, sender } of wave) {
        if (receiver.isRemoved) continue;
        if (this.hasGhosts) forgetRemoved(receiver);
        handler(this, receiver, data, sender);
        if (this.births.length > 0) this.bear();
      }
    }
  }

  private clearGhosts(): void {
    for (const { links, index } of this.hasGhosts ? this.model.kinds : [])
      if (links.length > 0) for (const agent of this.agentsOf(index)) forgetRemoved(agent);
    this.hasGhosts = false;
  }

  advance(): void {
    this.tick++;
    this.sentInTick = 0;
    this.renewBudget();
    const { kinds } = this.model;
    const lists = kinds.map(({ index }) => this.agentsOf(index));
    this.isHeld = true;
    for (const { onTick, index } of kinds) onTick?.(this, lists[index]);
    this.isHeld = false;
    this.land();
    this.clearGhosts();
    this.deliver();
    this.clearGhosts();
  }

  measure(): readonly Value[] {
    return this.model.measure(this) as Value[];
  }
}

/** Where one thing happens at a time. */
export function setNow(agent: Agent, place: number, value: Value): void {
  agent.next[place] = value;
  agent.values[place] = value;
}

export function headcount({ limits }: Run, count: Value): number {
  if (typeof count !== 'number' || !Number.isInteger(count) || count < 0)
    throw evaluationError(
      `"count" must be a whole number from 0, not ${typeof count === 'number' ? count : describeValue(count)}`,
    );
  if (count > limits.agents) throw limitExceeded(limits, 'agents');
  return count;
}
