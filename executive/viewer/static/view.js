// What the user is looking at: the cursor, the stretch of time, the chosen node and the folds.

import { clamp } from "./dom.js";
import { ancestors, lastUpTo } from "./run.js";

const SHORTEST_WINDOW = 0.2; // s
const SMALL_TREE = 14; // nodes; these fit without folding

export class View {
  time = 0;
  /** The index of the last transition that has happened. Several may share one time. */
  index = -1;
  /** The node that the user chose, until the next step. */
  pinned;
  isPlaying = false;
  speed = 1;
  unfoldsAll = false;
  folds = new Map();
  /** Set while a live run goes on. */
  live;
  #window;
  #inFocus = new Set();
  #isOnTransition = false;
  #painters = [];
  #isDue = false;

  constructor(run) {
    this.run = run;
  }

  onChange(paint) {
    this.#painters.push(paint);
  }

  changed() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.paint();
    });
  }

  paint() {
    const { run, index } = this;
    this.statuses = new Map();
    const startedAt = new Map();
    for (const node of run.nodes) {
      const latest = run.latest(node, index);
      const above = startedAt.get(node.parent) ?? -1;
      // What ended before its parent began again belongs to an earlier try.
      const isStale = latest && latest.status !== "running" && latest.index < above;
      this.statuses.set(node, { status: latest?.status ?? "idle", isStale, latest });
      const start = run.latest(node, latest?.status === "running" ? index : (latest?.index ?? 0) - 1);
      startedAt.set(node, Math.max(above, start?.status === "running" ? start.index : -1));
    }
    const running = run.nodes[0].leaves.filter((leaf) => this.statuses.get(leaf).status === "running");
    const stepped = this.#isOnTransition ? run.event(index)?.node : undefined;
    const busy = running.find((leaf) => leaf.moves) ?? running[0];
    this.chosen = this.pinned ?? stepped ?? busy ?? run.event(index)?.node ?? run.nodes[0];
    this.#inFocus = new Set([this.chosen, ...running].flatMap((node) => [...ancestors(node)]));
    for (const paint of this.#painters) paint();
  }

  isOpen(node) {
    const isSmall = this.run.nodes.length <= SMALL_TREE;
    return this.folds.get(node) ?? (this.unfoldsAll || isSmall || !node.parent || this.#inFocus.has(node));
  }

  /** Depth first, without what is folded away. */
  visibleNodes() {
    const open = new Set([undefined]);
    return this.run.nodes.filter((node) => {
      if (open.has(node.parent) && this.isOpen(node)) open.add(node);
      return open.has(node.parent);
    });
  }

  toggleFold(node) {
    this.folds.set(node, !this.isOpen(node));
    this.changed();
  }

  choose(node) {
    this.pinned = node;
    for (const above of node ? ancestors(node) : []) {
      if (this.folds.get(above) === false) this.folds.delete(above);
    }
    this.changed();
  }

  seek(time) {
    this.time = clamp(time, 0, this.run.end);
    this.index = lastUpTo(this.run.tables.events.time, this.time);
    this.#isOnTransition = false;
    if (this.time < this.from || this.time > this.to) this.#show(this.time - this.span / 4, this.span);
    this.changed();
  }

  /** Takes the cursor from whatever was moving it. */
  stop() {
    this.isPlaying = false;
    if (this.live) this.live.isFollowed = false;
  }

  goTo(event) {
    if (!event) return;
    this.stop();
    this.seek(event.time);
    [this.index, this.#isOnTransition, this.pinned] = [event.index, true, undefined];
  }

  step(way) {
    const isPast = way < 0 && this.time > (this.run.event(this.index)?.time ?? Infinity);
    this.goTo(this.run.event(isPast ? this.index : this.index + way));
  }

  stepToFailure(way) {
    let event = this.run.event(this.index + way);
    while (event && (event.status !== "failure" || event.node.children.length)) {
      event = this.run.event(event.index + way);
    }
    this.goTo(event);
  }

  /** The moment of failure; the end of a run that has none; the present of a live one. */
  goToCause() {
    const { run } = this;
    this.stop();
    if (run.hasFailed) this.goTo(run.cause);
    else this.seek(run.end);
    this.choose(run.cause?.node);
    if (this.live) this.live.isFollowed = true;
  }

  togglePlay() {
    const wanted = !this.isPlaying;
    this.stop();
    this.isPlaying = wanted;
    if (wanted) this.pinned = undefined;
    if (wanted && this.time >= this.run.end) this.seek(0);
    this.changed();
  }

  get whole() {
    return this.live ? 10 * Math.ceil(this.run.end / 10 + 0.05) : Math.max(this.run.end, SHORTEST_WINDOW);
  }

  get from() {
    return this.#window?.from ?? 0;
  }

  get span() {
    return this.#window?.span ?? this.whole;
  }

  get to() {
    return this.from + this.span;
  }

  zoom(factor, about = this.time) {
    const span = clamp(this.span / factor, SHORTEST_WINDOW, this.whole);
    this.#show(about - ((about - this.from) * span) / this.span, span);
  }

  pan(seconds) {
    this.#show(this.from + seconds, this.span);
  }

  #show(from, span) {
    this.#window = span < this.whole ? { from: clamp(from, 0, this.whole - span), span } : undefined;
    this.changed();
  }
}
