// What the ruler, the lanes and the plots share: where a time is, the cursor, and the mouse.

import { Pen, ticks } from "./canvas.js";

export const GUTTER = 34; // pixels at the left, for a plot's scale
const END_GAP = 10; // pixels

export const timeAt = (view, canvas, clientX) => {
  const { left, width } = canvas.getBoundingClientRect();
  return view.from + ((clientX - left - GUTTER) / (width - GUTTER - END_GAP)) * view.span;
};

export class TimePen extends Pen {
  constructor(canvas, view) {
    super(canvas);
    this.view = view;
    this.right = this.width - END_GAP;
    this.from = view.from;
    this.pixelsPerSecond = (this.right - GUTTER) / view.span;
    this.marks = ticks(view.from, view.to, this.width / 70);
  }

  x(time) {
    return GUTTER + (time - this.from) * this.pixelsPerSecond;
  }

  /** Draws the grid and the pauses, and keeps what follows out of the gutter. */
  begin() {
    const { run } = this.view;
    this.context.beginPath();
    this.context.rect(GUTTER - 3, 0, this.width, this.height);
    this.context.clip();
    for (const time of this.marks) this.upright(Math.round(this.x(time)) + 0.5, { stroke: "grid" });
    const { time, value } = run.tables.lifecycle;
    value.forEach(({ phase }, index) => {
      const fill = { paused: "halted", protective_stop: "failure" }[phase];
      const [left, right] = [this.x(time[index]), this.x(time[index + 1] ?? run.end)];
      if (fill) this.box(left, 0, right - left, this.height, { fill, alpha: 0.13 });
    });
  }

  /** Veils what is still to come, and draws the cursor and the moment of failure. */
  finish() {
    const { run, time } = this.view;
    const x = this.x(time);
    this.box(x + 4, 0, this.width, this.height, { fill: "panel", alpha: 0.4 });
    if (run.hasFailed) this.upright(this.x(run.cause.time), { stroke: "failure", dash: [3, 3] });
    this.upright(x, { stroke: this.cursorInk, width: 1.5 });
  }

  get cursorInk() {
    const { run, time } = this.view;
    return run.hasFailed && time === run.cause.time ? "failure" : "ink";
  }
}

/** Dragging on a surface moves the cursor, and the wheel zooms. One that scrolls zooms only with Ctrl. */
export function scrubOn(surface, canvas, view, { scrolls = false } = {}) {
  const isOver = ({ clientX }) => {
    const { left, right } = canvas.getBoundingClientRect();
    return clientX >= left && clientX <= right;
  };
  const scrub = (event) => {
    view.stop();
    view.seek(Math.min(view.to, Math.max(view.from, timeAt(view, canvas, event.clientX))));
  };
  surface.addEventListener("pointerdown", (event) => {
    if (event.button || !isOver(event)) return;
    surface.setPointerCapture(event.pointerId);
    if (!scrolls) view.choose(undefined);
    scrub(event);
  });
  surface.addEventListener("pointermove", (event) => {
    if (surface.hasPointerCapture(event.pointerId)) scrub(event);
  });
  surface.addEventListener("dblclick", (event) => isOver(event) && view.zoom(0));
  surface.addEventListener(
    "wheel",
    (event) => {
      const isSideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
      if (!isOver(event) || (scrolls && !event.ctrlKey && !isSideways)) return;
      event.preventDefault();
      if (isSideways) view.pan(((event.deltaX || event.deltaY) / canvas.clientWidth) * view.span);
      else view.zoom(Math.exp(-event.deltaY / 300), timeAt(view, canvas, event.clientX));
    },
    { passive: false },
  );
}
