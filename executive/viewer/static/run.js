// A run as the page knows it: the tree, and tables whose rows are ordered by time.

import { plus } from "./geometry.js";

const SPEED_WINDOW = 0.2; // s

/** The index of the last value that is not above a limit, or -1. */
export function lastUpTo(sorted, limit) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export const isSuccess = (outcome) => ["opened", "passed_through", "closed", "done"].includes(outcome);

export function* ancestors(node) {
  for (let above = node.parent; above; above = above.parent) yield above;
}

export class Run {
  constructor(header) {
    this.header = header;
    this.tables = {};
    this.toolSpeed = [];
    this.steps = [];
    this.byUid = new Map();
    for (const described of header.nodes) {
      const parent = this.byUid.get(described.parent);
      const depth = parent ? parent.depth + 1 : 0;
      const node = { ...described, parent, depth, children: [], leaves: [], events: [], spans: [] };
      parent?.children.push(node);
      this.byUid.set(node.uid, node);
    }
    this.nodes = [...this.byUid.values()];
    for (const leaf of this.nodes.filter((node) => !node.children.length)) {
      for (const node of [leaf, ...ancestors(leaf)]) node.leaves.push(leaf);
    }
  }

  /** A whole recording's tables, or the next piece of a live run's. */
  extend(tables) {
    const filed = this.tables.events?.time.length ?? 0;
    for (const [name, columns] of Object.entries(tables)) {
      this.tables[name] ??= {};
      for (const [column, values] of Object.entries(columns)) {
        const known = this.tables[name][column];
        if (known) for (const value of values) known.push(value);
        else this.tables[name][column] = values;
      }
    }
    for (let index = filed; index < this.eventCount; index++) this.#file(this.event(index));
    this.#deriveToolSpeed();
    this.result = this.tables.result.value[0];
    this.steps = [];
    for (const step of this.tables.steps.value) this.steps[step.index] = step;
    // The result has the last word: it leaves out a step that came to nothing, and may withdraw a claim.
    if (this.result?.steps && this.steps.length)
      this.steps = this.result.steps.map(({ truth, ...final }, index) => ({
        ...this.steps[index],
        ...final,
      }));
    this.cause = this.result ? this.#findCause(this.result) : undefined;
  }

  get end() {
    return this.tables.force.time.at(-1) ?? 0;
  }

  /** Where the scenes are drawn round: the handle as told or as last seen, else a point ahead of the robot. */
  get focus() {
    const [x, y, heading] = this.tables.state.base[0] ?? [0, 0, 0];
    const normal = [-Math.cos(heading), -Math.sin(heading), 0];
    return this.header.handle ?? this.handleAt(Infinity) ?? { position: plus([x, y, 1], normal, -1), normal };
  }

  /** The handle as it was last seen or else told, at a time. */
  handleAt(time) {
    const { views } = this.tables;
    const seen = views.value.findLast(({ chosen }, at) => chosen !== null && views.time[at] <= time);
    return seen?.handles[seen.chosen] ?? this.header.handle;
  }

  get eventCount() {
    return this.tables.events.time.length;
  }

  get hasFailed() {
    return Boolean(this.result) && !isSuccess(this.result.outcome);
  }

  get isErrand() {
    return this.steps.length > 1 || this.header.scenario.steps?.length > 1;
  }

  /** The step that began last, at a time. */
  stepAt(time) {
    return this.steps.findLast(({ start }) => start <= time) ?? this.steps[0];
  }

  /** The true joint of the mechanism in hand, at a time. */
  truthAt(time) {
    return this.stepAt(time)?.truth ?? this.header.truth;
  }

  event(index) {
    const { time, uid, status, note } = this.tables.events;
    if (!(index in time)) return undefined;
    return {
      index,
      time: time[index],
      node: this.byUid.get(uid[index]),
      status: status[index],
      ...note[index],
    };
  }

  /** A node's latest transition, up to the one with an index. Raising an exception counts as one. */
  latest(node, index) {
    const { cause } = this;
    if (
      cause?.node === node &&
      cause.status === "failure" &&
      !node.events.includes(cause.index) &&
      index >= cause.index
    )
      return cause;
    return this.event(node.events[lastUpTo(node.events, index)]);
  }

  /** A log's entry at a time. */
  logged(name, time) {
    const log = this.tables[name];
    return log.value[lastUpTo(log.time, time)];
  }

  blackboard(time) {
    const log = this.tables.blackboard;
    const entries = new Map(Object.entries(this.header.blackboard));
    for (const changes of log.value.slice(0, lastUpTo(log.time, time) + 1)) {
      for (const [key, value] of Object.entries(changes)) entries.set(key, value);
    }
    return entries;
  }

  /** A span lasts from a node's start to its end. One that ends at once has no length. */
  #file(event) {
    const { node, time, status } = event;
    node.events.push(event.index);
    if (node.spans.at(-1)?.status !== "running") node.spans.push({ start: time });
    Object.assign(node.spans.at(-1), {
      status,
      end: status === "running" ? Infinity : time,
      reason: event.reason,
    });
  }

  #deriveToolSpeed() {
    const { time, tool } = this.tables.state;
    for (let now = this.toolSpeed.length; now < time.length; now++) {
      const then = Math.max(0, lastUpTo(time, time[now] - SPEED_WINDOW));
      const moved = Math.hypot(...plus(tool[now], tool[then], -1));
      this.toolSpeed.push(moved / Math.max(SPEED_WINDOW, time[now] - time[then]));
    }
  }

  /** The transition that decided the outcome. Names may repeat, so the best match among them wins. */
  #findCause(result) {
    const ending = this.hasFailed ? "failure" : "success";
    let [best, bestMerit] = [undefined, -1];
    for (const node of this.nodes.filter(({ name }) => name === result.node)) {
      for (const event of node.events.map((index) => this.event(index))) {
        const isOwn = event.status === ending && !event.culprit;
        const matches = event.reason === result.reason || result.reason === "node_failed";
        const merit =
          isOwn && matches ? 2 + (event.message === result.message) : Number(event.status === "halted");
        if (merit > bestMerit || (merit === bestMerit && event.index > best.index))
          [best, bestMerit] = [event, merit];
      }
    }
    if (bestMerit > 0) return best;
    // A node that raised as it started has made no transition.
    const { time, value } = this.tables.lifecycle;
    const stopped = time[value.findIndex(({ phase }) => phase === "protective_stop")] ?? this.end;
    const node = best?.node ?? this.nodes.find(({ name }) => name === result.node);
    const index = lastUpTo(this.tables.events.time, stopped);
    return { node, time: stopped, index, status: result.reason === "node_error" ? "failure" : undefined };
  }
}
