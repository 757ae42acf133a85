// Following a run as it goes, and steering it.

import { byId, fill } from "./dom.js";

const POLL_PERIOD = 80; // ms
const MOST_MISSES = 5;

export class Live {
  state = "running";
  breakpoints = [];
  /** The uid of the node at which a breakpoint or a step has paused the run. */
  stoppedAt = null;
  /** Whether the cursor keeps to the present. */
  isFollowed = true;
  /** The number of the camera's image that waits for a click. */
  question = null;
  #next = 0;

  constructor(view) {
    this.view = view;
    view.live = this;
    byId("live-pause").addEventListener("click", () => this.togglePause());
    byId("live-step").addEventListener("click", () => this.command("step"));
    byId("live-abort").addEventListener("click", () => this.command("abort"));
    view.onChange(() => {
      document.body.classList.toggle("live", Boolean(view.live));
      byId("steering").hidden = !view.live;
      fill(byId("live-pause"), { waiting: "Start", running: "Pause", paused: "Resume" }[this.state]);
    });
  }

  togglePause() {
    this.command(this.state === "running" ? "pause" : "resume");
  }

  toggleBreakpoint({ uid }) {
    this.#send({ action: this.breakpoints.includes(uid) ? "clear" : "break", uid });
  }

  /** On the handle in the camera's image; null if it is not there. */
  click(pixel) {
    this.#send({ action: "click", question: this.question, pixel });
  }

  command(action) {
    this.view.goToCause();
    this.#send({ action });
  }

  /** Takes in what has happened since the last call. */
  async update() {
    const { view } = this;
    const response = await fetch(`updates?from=${this.#next}`);
    const { next, pieces, state, breakpoints, stoppedAt, question } = await response.json();
    for (const tables of pieces) view.run.extend(tables);
    if (stoppedAt && stoppedAt !== this.stoppedAt) view.choose(view.run.byUid.get(stoppedAt));
    Object.assign(this, { state, breakpoints, stoppedAt, question });
    this.#next = next;
    if (this.isFollowed) view.seek(view.run.end);
    view.changed();
  }

  /** Until the run ends or cannot be reached. The page is then a replay. */
  async follow() {
    const { view } = this;
    for (let misses = 0; !view.run.result && misses < MOST_MISSES; ) {
      await new Promise((resolve) => setTimeout(resolve, POLL_PERIOD));
      misses = await this.update().then(
        () => 0,
        () => misses + 1,
      );
    }
    Object.assign(view, { live: undefined, isLost: !view.run.result });
    if (this.isFollowed) view.goToCause();
    view.changed();
  }

  /** A run that cannot be reached shows in the next update. */
  #send(command) {
    const headers = { "Content-Type": "application/json" };
    fetch("command", { method: "POST", headers, body: JSON.stringify(command) }).catch(() => {});
  }
}
