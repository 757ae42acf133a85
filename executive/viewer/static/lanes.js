// The time line: a bar for each time that a node ran, capped with how it ended.

import { byId, clamp, figure, words } from "./dom.js";
import { ancestors } from "./run.js";
import { GUTTER, scrubOn, TimePen, timeAt } from "./time_axis.js";

function drawSpans(pen, node, middle, thickness, label) {
  const { view } = pen;
  let drawn = { right: -Infinity };
  for (const span of node.spans) {
    if (span.end < view.from) continue;
    if (span.start > view.to) break;
    const [left, right] = [
      Math.max(GUTTER, pen.x(span.start)),
      pen.x(Math.min(span.end, view.run.end, view.to)),
    ];
    if (right - drawn.right < 1 && span.status === drawn.status) continue;
    drawn = { right, status: span.status };
    const top = middle - thickness / 2;
    pen.box(left, top, right - left, thickness, { fill: `${span.status}-tint`, round: 2 });
    if (span.end <= view.to) pen.box(right - 3, top, 3, thickness, { fill: span.status, round: 1 });
    if (label && thickness >= 11)
      pen.text(label(span), left + 4, middle + 0.5, { ink: "ink", room: right - left - 8 });
  }
}

/** What stands for a folded branch: its skills, or else its leaves, unless they ran on top of each other. */
function summaryOf(node) {
  const skills = node.leaves.filter((leaf) => leaf.moves);
  if (skills.length) return skills;
  const isParallel = (leaf) =>
    [...ancestors(leaf)].some((up) => up.depth >= node.depth && up.type.includes("Parallel"));
  return node.leaves.some(isParallel) ? [node] : node.leaves;
}

function drawSummary(pen, node, middle, thickness) {
  for (const leaf of summaryOf(node)) drawSpans(pen, leaf, middle, thickness, () => leaf.name);
}

/** The tool tip of the bars under the mouse, since many are too short for their names. */
export function describeBars(view, canvas, { clientX }, node, isFolded) {
  const [early, late] = [-3, 3].map((pixels) => timeAt(view, canvas, clientX + pixels));
  const describe = ({ name }, { start, end, status, reason }) => {
    const times = `${start.toFixed(2)} to ${figure(Math.min(end, view.run.end), 2, "s")}`;
    return `${name}: ${times}, ${status}${reason ? ` (${reason})` : ""}`;
  };
  const bars = (isFolded ? summaryOf(node) : [node]).flatMap((shown) =>
    shown.spans
      .filter(({ start, end }) => start <= late && end >= early)
      .map((span) => describe(shown, span)),
  );
  return bars.slice(0, 8).join("\n");
}

export function drawLane(pen, node, middle, rowHeight) {
  const thickness = Math.max(3, rowHeight - 6);
  if (!node.children.length) {
    drawSpans(pen, node, middle, thickness, (span) => words(span.reason ?? ""));
    return;
  }
  drawSpans(pen, node, middle, Math.min(4, thickness));
  if (!pen.view.isOpen(node)) drawSummary(pen, node, middle, thickness);
}

export function addRuler(view) {
  const canvas = byId("ruler");
  scrubOn(canvas, canvas, view);
  canvas.addEventListener("pointermove", (event) => {
    canvas.title = describeBars(view, canvas, event, view.run.nodes[0], true);
  });
  view.onChange(() => {
    const pen = new TimePen(canvas, view);
    pen.begin();
    drawSummary(pen, view.run.nodes[0], pen.height - 12, 17);
    pen.finish();
    pen.box(0, 0, pen.width, 18, { fill: "panel" });
    for (const time of pen.marks) {
      pen.text(`${time} s`, clamp(pen.x(time), GUTTER + 6, pen.width - 16), 10, { align: "center" });
    }
    const x = pen.x(view.time);
    pen.polygon(
      [
        [x - 5, 13],
        [x + 5, 13],
        [x, 20],
      ],
      { fill: pen.cursorInk },
    );
  });
}
