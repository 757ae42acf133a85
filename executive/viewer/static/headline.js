// The top of the page: what became of the run and why, in one sentence, and its main figures.

import { byId, element, figure, fill, words } from "./dom.js";
import { isSuccess } from "./run.js";
import { stepName } from "./steps.js";

const named = (node) => element("strong", "", node.name);

function endedStory({ result, cause, hasFailed, isErrand, steps }) {
  const when = figure(cause.time, 1, "s");
  const verb =
    { failure: "failed", success: "succeeded" }[cause.status] ?? (hasFailed ? "was stopped" : "ended");
  const said = result.message || `${words(result.reason)}.`;
  const sentence = [cause.node ? named(cause.node) : "The run", ` ${verb} at ${when}: `, said];
  const failed = isErrand && hasFailed && steps.find(({ outcome }) => !isSuccess(outcome));
  if (failed) sentence.unshift(`In step ${failed.index + 1}, ${stepName(failed)}, `);
  return { badge: words(result.outcome), status: hasFailed ? "failure" : "success", sentence };
}

function unfinishedStory({ run, live, isLost }) {
  const running = run.nodes[0].leaves.filter((leaf) => leaf.spans.at(-1)?.status === "running");
  const busy = running.find((leaf) => leaf.moves) ?? running[0];
  const during = busy ? [" during ", named(busy)] : [];
  if (!live) {
    const what = isLost ? "The connection to the run was lost" : "The recording breaks off";
    return {
      badge: "cut off",
      status: "halted",
      sentence: [`${what} at ${figure(run.end, 1, "s")}`, ...during, "."],
    };
  }
  if (live.state === "waiting") {
    const sentence = [
      "Waiting before the first tick. Click left of a node for a breakpoint, then press Start.",
    ];
    return { badge: "ready", status: "halted", sentence };
  }
  if (live.question)
    return { badge: "click", status: "running", sentence: ["Click on the handle in the camera's image."] };
  if (live.state === "running")
    return {
      badge: "live",
      status: "running",
      sentence: busy ? ["Running ", named(busy), "."] : ["Running."],
    };
  const place = live.stoppedAt ? [" at ", named(run.byUid.get(live.stoppedAt))] : during;
  return { badge: "paused", status: "halted", sentence: ["Paused", ...place, ". The robot holds still."] };
}

function* factsOf({ header, result }) {
  yield `seed ${header.seed}`;
  yield header.truth ? "simulated" : "on hardware";
  if (!result) return;
  yield figure(result.sim_time, 1, "s");
  const { truth } = result;
  if (!truth) return;
  const when = (result.steps?.at(-1) ?? header.scenario.task).goal === "pass_through" ? " at the widest" : "";
  if (result.steps?.length > 1)
    yield `${result.steps.filter(({ outcome }) => isSuccess(outcome)).length} steps done`;
  else
    yield `${truth.opening_deg === null ? figure(truth.opening_m, 2, "m") : figure(truth.opening_deg, 0, "°")} open${when}`;
  yield `true peak force ${figure(truth.peak_force, 0, "N")}`;
  if (!truth.collisions) yield "no collisions";
}

/** What someone who looks for a cause should not miss. */
function* warningsOf({ header, result, hasFailed, tables: { state } }) {
  if (result?.truth?.collisions) {
    const first = figure(state.time[state.touches.findIndex(Boolean)], 1, "s");
    yield `collisions: ${result.truth.collisions}, first contact at ${first}`;
  }
  if (result?.truth && !hasFailed && !result.truth.goal_reached)
    yield "by the referee, the goal was not reached";
  const faults = header.scenario.faults.map(({ kind }) => words(kind));
  if (faults.length) yield `injected: ${faults.join(", ")}`;
}

export function addHeadline(view) {
  view.onChange(() => {
    const { run } = view;
    const { badge, status, sentence } = run.result ? endedStory(run) : unfinishedStory(view);
    document.querySelector("header").dataset.status = status;
    fill(byId("outcome"), badge);
    fill(byId("cause"), ...sentence);
    fill(
      byId("facts"),
      element("b", "", run.header.scenario.name),
      ...(run.result ? [element("code", "", run.result.reason)] : []),
      ...[...factsOf(run)].map((fact) => element("span", "", fact)),
      ...[...warningsOf(run)].map((warning) => element("mark", "", warning)),
    );
  });
}
