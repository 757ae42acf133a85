// Force, opening, speed and radius over the time line.

import { ticks } from "./canvas.js";
import { byId, clamp, element, figure, fill } from "./dom.js";
import { lastUpTo } from "./run.js";
import { GUTTER, scrubOn, TimePen } from "./time_axis.js";

const DEGREES = 180 / Math.PI;
const PLOT_PADDING = 7; // pixels

const curveOf = (name, ink, table, column, more = {}) => ({
  name,
  ink,
  times: table.time,
  at: (row) => (column[row] === null ? null : column[row] * (more.factor ?? 1)),
  ...more,
});

function forcePlot({ tables: { force, state } }) {
  const threshold = curveOf("threshold", "failure", state, state.threshold, { dash: [5, 3], holds: true });
  const curves = [curveOf("measured", "signal", force, force.size), threshold];
  return { title: "Force", unit: "N", decimals: 1, least: 10, curves };
}

/** Of the mechanism in hand. An errand with a slide in it is plotted in metres along the handle's path. */
function openingPlot(run) {
  const { state } = run.tables;
  const { truth } = run.header;
  const joints = run.steps.length ? run.steps.map((step) => step.truth) : [truth];
  const isOneHinge = !run.isErrand && (state.radius.at(-1) ?? null) !== null;
  const turns = truth ? joints.every(({ hinge }) => hinge !== null) : isOneHinge;
  const factor = turns ? DEGREES : 1;
  const curves = [curveOf("believed", "estimate", state, turns ? state.angle : state.distance, { factor })];
  const at = (row) => state.trueOpening[row] * (turns ? DEGREES : (run.truthAt(state.time[row]).radius ?? 1));
  if (truth) curves.push({ name: "true", ink: "truth", times: state.time, at, dash: [2, 3] });
  return {
    title: "Opening",
    unit: turns ? "°" : "m",
    decimals: turns ? 1 : 3,
    least: turns ? 10 : 0.1,
    curves,
  };
}

function speedPlot({ toolSpeed, tables: { state } }) {
  const curves = [curveOf("tool", "tool", state, toolSpeed), curveOf("base", "plan", state, state.baseSpeed)];
  return { title: "Speed", unit: "m/s", decimals: 2, least: 0.1, curves };
}

function radiusPlot(run) {
  const { state } = run.tables;
  const radii = [run.header, ...run.steps].map(({ truth }) => truth?.radius).filter(Boolean);
  const spread = (row) => 2 * (state.radiusSd[row] ?? 0);
  const curves = [curveOf("estimate ± 2σ", "estimate", state, state.radius, { spread, holds: true })];
  const at = (row) => run.truthAt(state.time[row]).radius;
  if (radii.length)
    curves.push({ name: "true", ink: "truth", times: state.time, at, dash: [2, 3], holds: true });
  // The first estimates may be wild, and must not flatten the rest.
  const likely = radii.length ? Math.max(...radii) : state.radius.findLast((radius) => radius !== null);
  const empty = likely === undefined && "No hinge was estimated.";
  return { title: "Radius", unit: "m", decimals: 3, range: [0, 2 * (likely ?? 0.5)], empty, curves };
}

function rowsInView({ times }, view) {
  return [Math.max(0, lastUpTo(times, view.from)), Math.min(times.length - 1, lastUpTo(times, view.to) + 1)];
}

/** The rows to draw: of each column of pixels only the lowest and the highest, so no peak is lost. */
function thinnedRows(curve, pen) {
  const [first, last] = rowsInView(curve, pen.view);
  const rows = [];
  for (let row = first; row <= last; ) {
    const pixel = Math.floor(pen.x(curve.times[row]));
    let [lowest, highest] = [row, row];
    for (row++; row <= last && Math.floor(pen.x(curve.times[row])) === pixel; row++) {
      if (curve.at(row) < curve.at(lowest)) lowest = row;
      if (curve.at(row) > curve.at(highest)) highest = row;
    }
    rows.push(...new Set([Math.min(lowest, highest), Math.max(lowest, highest), row - 1]));
  }
  return rows;
}

function drawCurve(pen, curve, rows, y) {
  const { times, at, spread } = curve;
  const points = [];
  rows.forEach((row, place) => {
    const [x, next] = [pen.x(times[row]), pen.x(times[rows[place + 1] ?? row])];
    points.push(at(row) === null ? null : [x, y(at(row))]);
    if (at(row) === null) return;
    if (curve.holds) points.push([next, y(at(row))]);
    if (spread) {
      const [top, bottom] = [y(at(row) + spread(row)), y(at(row) - spread(row))];
      pen.box(Math.round(x), top, Math.round(next) - Math.round(x), bottom - top, {
        fill: curve.ink,
        alpha: 0.2,
      });
    }
  });
  pen.line(points, { stroke: curve.ink, width: 1.4, dash: curve.dash });
}

/** `thinned` keeps the rows from one frame to the next, since mostly just the cursor moves. */
function drawPlot(canvas, plot, view, thinned) {
  const pen = new TimePen(canvas, view);
  const stretch = [view.from, view.span, view.run.end, plot.curves[0].times.length, pen.width].join();
  if (stretch !== thinned.stretch) {
    Object.assign(thinned, { stretch, rows: plot.curves.map((curve) => thinnedRows(curve, pen)) });
  }
  const { rows } = thinned;
  const values = plot.curves.flatMap((curve, at) => rows[at].map(curve.at));
  const [low, high] = plot.range ?? [Math.min(0, ...values), Math.max(plot.least, ...values)];
  const room = pen.height - 2 * PLOT_PADDING;
  const y = (value) => clamp(PLOT_PADDING + ((high - value) / (high - low)) * room, -2, pen.height + 2);
  for (const value of plot.empty ? [] : ticks(low, high, room / 15)) {
    const level = Math.round(y(value)) + 0.5;
    pen.text(`${value}`, GUTTER - 6, level, { align: "right" });
    pen.line(
      [
        [GUTTER, level],
        [pen.right, level],
      ],
      { stroke: "grid" },
    );
  }
  pen.begin();
  for (const [at, curve] of plot.curves.entries()) drawCurve(pen, curve, rows[at], y);
  if (plot.empty) pen.text(plot.empty, GUTTER + 8, pen.height / 2);
  pen.finish();
  for (const { times, at, ink } of plot.curves) {
    const row = lastUpTo(times, view.time);
    if (row >= 0 && at(row) !== null)
      pen.circle([pen.x(view.time), y(at(row))], 3, { fill: ink, stroke: "panel" });
  }
}

function readout(curve, { decimals, unit }, time) {
  const row = lastUpTo(curve.times, time);
  const value = row < 0 ? null : curve.at(row);
  const doubt = curve.spread && value !== null ? `${value.toFixed(decimals)} ± ` : "";
  const key = element("i", curve.dash ? "key dashed" : "key");
  key.style.color = `var(--${curve.ink})`;
  const text = doubt + figure(doubt ? curve.spread(row) : value, decimals, unit);
  return element("p", "", key, element("span", "", curve.name), element("b", "", text));
}

export function addPlots(view) {
  for (const describe of [forcePlot, openingPlot, speedPlot, radiusPlot]) {
    const [legend, canvas] = [element("div", "readouts"), element("canvas")];
    const track = byId("plots").appendChild(element("div", "track", legend, canvas));
    const thinned = {};
    scrubOn(canvas, canvas, view);
    view.onChange(() => {
      const plot = describe(view.run);
      track.id = `${plot.title.toLowerCase()}-plot`;
      const readouts = plot.curves.map((curve) => readout(curve, plot, view.time));
      fill(legend, element("h2", "", plot.title), element("div", "", ...readouts));
      drawPlot(canvas, plot, view, thinned);
    });
  }
}
