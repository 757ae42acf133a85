// An errand's steps, as bars above the time line.

import { byId, element, fill, words } from "./dom.js";
import { isSuccess } from "./run.js";
import { GUTTER, scrubOn, TimePen } from "./time_axis.js";

export const stepName = ({ goal, mechanism }) => [words(goal), mechanism].filter(Boolean).join(" ");

const statusOf = ({ outcome }) => (outcome ? (isSuccess(outcome) ? "success" : "failure") : "running");

export function addSteps(view) {
  const [caption, canvas] = [element("p"), element("canvas")];
  const track = element("div", "track", caption, canvas);
  track.id = "steps";
  byId("ruler-track").after(track);
  scrubOn(canvas, canvas, view);
  view.onChange(() => {
    const { run, time } = view;
    track.hidden = !run.isErrand;
    if (track.hidden) return;
    const pen = new TimePen(canvas, view);
    pen.begin();
    for (const step of run.steps) {
      const [left, right] = [
        Math.max(GUTTER, pen.x(step.start)),
        pen.x(Math.min(step.end ?? run.end, view.to)),
      ];
      if (right < left) continue;
      pen.box(left, 3, right - left, pen.height - 6, { fill: `${statusOf(step)}-tint`, round: 2 });
      if (step.end <= view.to) pen.box(right - 3, 3, 3, pen.height - 6, { fill: statusOf(step), round: 1 });
      pen.text(stepName(step), left + 4, pen.height / 2, { ink: "ink", room: right - left - 8 });
    }
    pen.finish();
    const step = run.stepAt(time);
    const ending = step?.end <= time ? `: ${words(step.outcome)}` : "";
    const count = Math.max(run.steps.length, run.header.scenario.steps?.length ?? 0);
    const said = step
      ? [element("b", "", `Step ${step.index + 1} of ${count}`), ` ${stepName(step)}${ending}`]
      : [];
    fill(caption, ...said);
  });
}
