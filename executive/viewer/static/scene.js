// The scene at the cursor, from above and from the side. In both, the robot comes from the left.

import { Pen, ticks } from "./canvas.js";
import { byId, element } from "./dom.js";
import { dot, plus, posed, silhouette, turned } from "./geometry.js";
import { PanZoom } from "./pan_zoom.js";
import { lastUpTo } from "./run.js";

const UP = [0, 0, 1];
const SCENE_PADDING = 0.14; // m
const HEADROOM = 0.55; // m above the handle; what is higher, such as a lintel, would hide the doorway
const ARROW_LENGTH = 0.5; // m at the force limit
const LEG = 0.016; // m
const FRAMING_POSES = 30;
const TRAIL_POINTS = 2000;
const PART_STYLES = {
  fixed: { fill: "fixed", stroke: "fixed-edge", alpha: 0.55 },
  leaf: { fill: "leaf", stroke: "leaf-edge", alpha: 0.7 },
  loose: { fill: "failure-tint", stroke: "failure", alpha: 0.8 },
  robot: { fill: "robot", stroke: "robot-edge", alpha: 0.85 },
  tool: { fill: "tool", stroke: "tool" },
};
const LEGEND = [
  ["tool", "key", "handle path"],
  ["signal", "key", "force"],
  ["plan", "key dashed", "planned path"],
  ["plan", "key area", "base margin"],
  ["estimate", "key spot", "estimated hinge"],
  ["truth", "key ring", "true hinge"],
];

const trailRows = (last) => {
  const stride = Math.ceil((last + 1) / TRAIL_POINTS);
  return [...Array.from({ length: Math.ceil(last / stride) }, (_, count) => count * stride), last];
};

/** A table under all the places of a box that does not stand on the floor. */
function worktop(log) {
  const raised = log.flat().filter((hull) => hull.every((point) => point[2] > LEG));
  if (!raised.length) return [];
  const range = (axis) =>
    [Math.min, Math.max].map((pick) =>
      pick(...raised.map((hull) => pick(...hull.map((point) => point[axis])))),
    );
  const [xs, ys, [top]] = [0, 1, 2].map(range);
  const slab = (x, y, z) => ({
    role: "fixed",
    points: x.flatMap((a) => y.flatMap((b) => z.map((c) => [a, b, c]))),
  });
  const legs = xs.flatMap((x) =>
    ys.map((y) => slab([x - LEG / 2, x + LEG / 2], [y - LEG / 2, y + LEG / 2], [0, top])),
  );
  return [slab(xs, ys, [top - LEG, top]), ...legs];
}

class Scene {
  #bounds = [
    [Infinity, -Infinity],
    [Infinity, -Infinity],
  ];
  #framedRows = 0;

  /** `axes` are the directions to the right, up, and towards the eye. */
  constructor(canvas, view, axes) {
    Object.assign(this, { canvas, view, run: view.run, axes, isFromAbove: axes[2] === UP });
    this.camera = new PanZoom(canvas, () => view.changed());
    this.#frame(this.run.focus.position);
  }

  paint(row, hulls) {
    this.pen = new Pen(this.canvas);
    this.#fit();
    const isFixed = ({ role }) => role === "fixed";
    this.#drawFloor();
    this.#drawHulls(hulls.filter(isFixed));
    if (this.isFromAbove) {
      this.#drawMargin(row);
      this.#drawScan();
    }
    this.#drawHulls(hulls.filter((hull) => !isFixed(hull)));
    if (this.isFromAbove) this.#drawHulls(hulls.filter(({ role }) => role === "loose")); // also below the arm
    if (this.isFromAbove) this.#drawBasePaths(row);
    this.#drawHinges(row);
    this.#drawHandle(row);
    this.#drawScale();
  }

  #frame(point) {
    this.#bounds.forEach((range, axis) => {
      const value = dot(point, this.axes[axis]);
      range.splice(0, 2, Math.min(range[0], value), Math.max(range[1], value));
    });
  }

  /** Holds all that moves at any time, so that the picture stands still while the run plays. */
  #fit() {
    const { header, tables } = this.run;
    const ceiling = this.run.focus.position[2] + HEADROOM;
    const { joints } = tables.state;
    for (; this.#framedRows < joints.length; this.#framedRows += Math.ceil(joints.length / FRAMING_POSES)) {
      for (const { role, points } of posed(header.parts, joints[this.#framedRows])) {
        for (const [x, y, z] of role === "fixed" ? [] : points) this.#frame([x, y, Math.min(z, ceiling)]);
      }
    }
    for (const [x, y] of this.isFromAbove ? tables.path.value.flat() : []) this.#frame([x, y, 0]);
    const { pen, camera } = this;
    const [[left, right], [bottom, top]] = this.#bounds;
    const fit = Math.min(
      pen.width / (right - left + 4 * SCENE_PADDING),
      pen.height / (top - bottom + 2 * SCENE_PADDING),
    );
    this.scale = fit * camera.scale;
    this.centre = [
      camera.x + (camera.scale * pen.width) / 2 - (this.scale * (left + right + SCENE_PADDING)) / 2,
      camera.y + (camera.scale * pen.height) / 2 + (this.scale * (bottom + top)) / 2,
    ];
  }

  #place = ([x, y, z = 0]) => [
    this.centre[0] + this.scale * dot([x, y, z], this.axes[0]),
    this.centre[1] - this.scale * dot([x, y, z], this.axes[1]),
  ];

  #drawFloor() {
    const { pen } = this;
    if (!this.isFromAbove) pen.box(0, this.centre[1], pen.width, pen.height, { fill: "grid" });
  }

  #drawHulls(hulls) {
    const ceiling = this.run.focus.position[2] + HEADROOM;
    const nearness = ({ points }) => Math.max(...points.map((point) => dot(point, this.axes[2])));
    const ordered = hulls.map((hull) => ({ ...hull, near: nearness(hull) })).sort((a, b) => a.near - b.near);
    for (const { role, points } of ordered) {
      if (this.isFromAbove && role === "fixed" && points.every((point) => point[2] > ceiling)) continue;
      this.pen.polygon(silhouette(points.map(this.#place)), { width: 0.8, ...PART_STYLES[role] });
    }
  }

  #drawScan() {
    const points = this.run.logged("scan", this.view.time) ?? [];
    this.pen.circles(points.map(this.#place), 0.9, { fill: "muted", alpha: 0.6 });
  }

  /** Where the middle of the base may be, at the next knot of the plan. */
  #drawMargin(row) {
    const { run, pen, view } = this;
    const margins = run.logged("margins", view.time);
    const { distance, holding } = run.tables.state;
    if (!margins?.knots.length || !holding[row]) return;
    const { x, y } = margins.knots.find((knot) => knot.distance >= distance[row]) ?? margins.knots.at(-1);
    const cells = x.map((column, at) => this.#place([column * margins.cell, y[at] * margins.cell]));
    pen.circles(cells, 1.25 * margins.cell * this.scale, { fill: "plan", alpha: 0.16 });
  }

  #drawBasePaths(row) {
    const { run, pen, view } = this;
    const { base } = run.tables.state;
    const trail = trailRows(row).map((at) => this.#place(base[at].slice(0, 2)));
    pen.line(trail, { stroke: "robot-edge", alpha: 0.7 });
    const planned = (run.logged("path", view.time) ?? []).map(this.#place);
    pen.line(planned, { stroke: "plan", width: 2, dash: [4, 3] });
    pen.circle(trail.at(-1), 2.5, { fill: "robot-edge" });
  }

  #drawHinges(row) {
    const { pen, run } = this;
    const truth = run.truthAt(this.view.time);
    const through = (point, axis, reach) => [-reach, reach].map((by) => this.#place(plus(point, axis, by)));
    const isEndOn = (axis) => Math.abs(dot(axis, this.axes[2])) > 0.7;
    if (truth?.hinge && isEndOn(truth.axis))
      pen.circle(this.#place(truth.hinge), 6, { stroke: "truth", width: 1.5 });
    else if (truth?.hinge) pen.line(through(truth.hinge, truth.axis, 0.4), { stroke: "truth", dash: [2, 3] });
    const { axis, origin, radius, radiusSd, tool, holding } = run.tables.state;
    const style = { stroke: "estimate", dash: [4, 3] };
    if (origin[row][0] === null) return;
    if (radius[row] === null) {
      pen.line(through(origin[row], axis[row], 0.7), style);
      return;
    }
    const { mechanism } = run.stepAt(this.view.time) ?? {};
    const firstMet = run.steps.find((step) => step.mechanism === mechanism)?.start ?? 0;
    const start =
      tool[Math.max(0, holding.indexOf(1, Math.max(0, lastUpTo(run.tables.state.time, firstMet))))];
    const arc = Array.from({ length: 25 }, (_, step) =>
      turned(start, origin[row], axis[row], (step * Math.PI) / 42),
    );
    pen.line(arc.map(this.#place), style);
    pen.line(through(origin[row], axis[row], 0.3), style);
    if (!isEndOn(axis[row])) return;
    pen.circle(this.#place(origin[row]), 2 * radiusSd[row] * this.scale, { fill: "estimate", alpha: 0.15 });
    pen.circle(this.#place(origin[row]), 3, { fill: "estimate" });
  }

  #drawHandle(row) {
    const { pen, run, view } = this;
    const { state, force } = run.tables;
    const handle = run.handleAt(view.time);
    if (handle) {
      const [x, y] = this.#place(handle.position);
      pen.line([[x - 5, y], [x + 5, y], null, [x, y - 5], [x, y + 5]], { stroke: "ink" });
    }
    for (const [name, position] of this.isFromAbove ? Object.entries(run.header.handles ?? {}) : []) {
      const [x, y] = this.#place(position);
      pen.text(name, x + 18, y, { ink: "ink" });
    }
    const held = trailRows(row).map((at) => (state.holding[at] ? this.#place(state.tool[at]) : null));
    pen.line(held, { stroke: "tool", width: 2 });

    const vector = force.vector[Math.max(0, lastUpTo(force.time, view.time))];
    const tail = this.#place(state.tool[row]);
    const tip = this.#place(plus(state.tool[row], vector, ARROW_LENGTH / run.header.scenario.limits.force));
    if (Math.hypot(tip[0] - tail[0], tip[1] - tail[1]) < 5) return;
    const heading = Math.atan2(tip[1] - tail[1], tip[0] - tail[0]);
    const barb = (turn) => [tip[0] - 7 * Math.cos(heading + turn), tip[1] - 7 * Math.sin(heading + turn)];
    pen.line([tail, tip, null, barb(0.5), tip, barb(-0.5)], { stroke: "signal", width: 2 });
  }

  #drawScale() {
    const { pen } = this;
    const metres = ticks(0, 150 / this.scale, 5)[1];
    const [right, y] = [10 + metres * this.scale, 34];
    pen.line(
      [
        [10, y - 4],
        [10, y],
        [right, y],
        [right, y - 4],
      ],
      { stroke: "muted" },
    );
    pen.text(`${metres} m`, 10, y + 10);
  }
}

export function addScenes(view) {
  const { header, tables } = view.run;
  const [x, y] = view.run.focus.normal;
  const ahead = [-x / Math.hypot(x, y), -y / Math.hypot(x, y), 0];
  const scenes = [
    new Scene(byId("above").querySelector("canvas"), view, [ahead, [-ahead[1], ahead[0], 0], UP]),
    new Scene(byId("side").querySelector("canvas"), view, [ahead, UP, [ahead[1], -ahead[0], 0]]),
  ];
  for (const [ink, look, name] of LEGEND.filter(([ink]) => ink !== "truth" || header.truth)) {
    const key = element("i", look);
    key.style.color = `var(--${ink})`;
    byId("legend").append(element("span", "", key, name));
  }
  view.onChange(() => {
    if (!tables.state.time.length) return;
    const row = Math.max(0, lastUpTo(tables.state.time, view.time));
    const loose = (view.run.logged("objects", view.time) ?? []).map((points) => ({ role: "loose", points }));
    const hulls = [
      ...posed(header.parts, tables.state.joints[row]),
      ...loose,
      ...worktop(tables.objects.value),
    ];
    for (const scene of scenes) scene.paint(row, hulls);
  });
}
