// The buttons and the keyboard.

import { Diagram } from "./diagram.js";
import { byId, clamp, element, figure, fill } from "./dom.js";
import { Outline } from "./outline.js";

const NUDGE = 0.1; // s
const VERBS = { running: "started", success: "succeeded", failure: "failed", halted: "was halted" };

function onClick(view, id, act) {
  byId(id).addEventListener("click", () => {
    act();
    view.changed();
  });
}

export function addTree(view) {
  const drawings = { lanes: new Outline(view), diagram: new Diagram(view) };
  const tree = byId("tree");
  tree.className = "lanes";
  for (const name of Object.keys(drawings))
    onClick(view, `as-${name}`, () => tree.setAttribute("class", name));
  onClick(view, "smaller", () => drawings[tree.className].zoom(-1));
  onClick(view, "larger", () => drawings[tree.className].zoom(1));
  onClick(view, "unfold", () => {
    view.unfoldsAll = !view.unfoldsAll;
    view.folds.clear();
  });
  const find = (from) => {
    const wanted = byId("find").value.toLowerCase();
    const found = view.run.nodes.filter(({ name, type }) =>
      `${name}\n${type}`.toLowerCase().includes(wanted),
    );
    if (wanted && found.length) view.choose(found.find(({ uid }) => uid > from) ?? found[0]);
  };
  byId("find").addEventListener("input", () => find(0));
  byId("find").addEventListener("keydown", ({ key }) => key === "Enter" && find(view.chosen.uid));
  view.onChange(() => {
    for (const name of Object.keys(drawings)) byId(`as-${name}`).ariaPressed = tree.className === name;
    byId("unfold").ariaPressed = view.unfoldsAll;
    drawings[tree.className].paint();
  });
}

export function addTransport(view) {
  const { run } = view;
  onClick(view, "previous", () => view.step(-1));
  onClick(view, "next", () => view.step(1));
  onClick(view, "play", () => view.togglePlay());
  onClick(view, "jump", () => view.goToCause());
  byId("speed").addEventListener("change", ({ target }) => {
    view.speed = Number(target.value);
    target.blur();
  });
  let playedAt;
  view.onChange(() => {
    const event = run.event(view.index);
    const count = element("small", "", `${view.index + 1}/${run.eventCount}`);
    fill(byId("clock"), figure(view.time, 2, "s"));
    fill(byId("transition"), count, event ? `${event.node.name} ${VERBS[event.status]}` : "");
    fill(byId("jump"), view.live ? "Now" : run.hasFailed ? "Go to the cause" : "Go to the end");
    byId("play").ariaPressed = view.isPlaying;

    const now = performance.now();
    if (view.isPlaying) {
      view.seek(view.time + (view.speed * (now - (playedAt ?? now))) / 1000);
      view.isPlaying = view.time < run.end;
    }
    playedAt = view.isPlaying ? now : undefined;
  });
}

export function addKeys(view) {
  const seek = (time) => {
    view.stop();
    view.seek(time);
  };
  const chooseRow = (way) => {
    const nodes = view.visibleNodes();
    view.choose(nodes[clamp(nodes.indexOf(view.chosen) + way, 0, nodes.length - 1)]);
  };
  const actions = {
    " ": () => (view.live ? view.live.togglePause() : view.togglePlay()),
    arrowleft: ({ shiftKey }) => (shiftKey ? seek(view.time - NUDGE) : view.step(-1)),
    arrowright: ({ shiftKey }) => (shiftKey ? seek(view.time + NUDGE) : view.step(1)),
    arrowup: () => chooseRow(-1),
    arrowdown: () => chooseRow(1),
    enter: () => view.toggleFold(view.chosen),
    home: () => seek(0),
    end: () => seek(view.run.end),
    p: () => view.stepToFailure(-1),
    n: () => view.stepToFailure(1),
    c: () => view.goToCause(),
    b: () => view.live?.toggleBreakpoint(view.chosen),
    s: () => view.live?.command("step"),
    "+": () => view.zoom(2),
    "=": () => view.zoom(2),
    "-": () => view.zoom(0.5),
    0: () => view.zoom(0),
    "?": () => byId("help").togglePopover(),
  };
  document.addEventListener("keydown", (event) => {
    const act = actions[event.key.toLowerCase()];
    const pressesButton = event.target.matches("button") && [" ", "Enter"].includes(event.key);
    const isForOthers =
      event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select");
    if (!act || pressesButton || isForOthers) return;
    event.preventDefault();
    act(event);
  });
  // A clicked button keeps no focus, or Space would press it again.
  document.addEventListener("click", ({ target, detail }) => detail && target.closest("button")?.blur());
}
