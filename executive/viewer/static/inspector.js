// The details at the cursor: the chosen node, the armed stop conditions, the blackboard, and the run.

import { byId, element, figure, fill, prose, words } from "./dom.js";

const ENDINGS = {
  running: "running since",
  success: "succeeded at",
  failure: "failed at",
  halted: "halted at",
};

const shown = (value) => {
  if (typeof value === "number") return `${Number(value.toPrecision(6))}`;
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "not set");
};

/** Rows are a name, a value, and perhaps a remark. */
function table(rows, ifEmpty = "") {
  const cells = ([name, value, remark = ""]) => [
    element("th", "", name),
    element("td", "value", value),
    element("td", "remark", ...prose(remark)),
  ];
  if (!rows.length) return element("p", "remark", ifEmpty);
  return element("table", "", ...rows.map((row) => element("tr", "", ...cells(row))));
}

function flattened(value, name = "") {
  const isNested =
    value && typeof value === "object" && Object.values(value).some((item) => typeof item !== "number");
  if (!isNested && (Array.isArray(value) || !value || typeof value !== "object")) {
    return value === null
      ? []
      : [[name, Array.isArray(value) ? value.map(shown).join(", ") || "none" : shown(value)]];
  }
  return Object.entries(value).flatMap(([key, item]) => flattened(item, name ? `${name}.${key}` : key));
}

function portValue({ text, key, inherits = [], default: fallback }, entries) {
  if (!key) return text ?? fallback ?? "not set";
  const value = [key, ...inherits].map((name) => entries.get(name)).find((found) => (found ?? null) !== null);
  return `${text ?? `{${key.split("/").at(-1)}}`} = ${shown(value ?? fallback ?? undefined)}`;
}

function nodeDetails({ run, chosen: node, statuses, time }) {
  const { status, latest } = statuses.get(node);
  const chip = element("span", "chip", latest ? `${ENDINGS[status]} ${figure(latest.time, 2, "s")}` : "idle");
  chip.dataset.status = status;
  const isDecider = node === run.cause?.node && time >= run.cause.time && !latest?.message;
  const { reason, message } = isDecider ? run.result : (latest ?? {});
  const said = element("p", "said", ...(reason ? [element("code", "", reason), " "] : []), message ?? "");
  said.dataset.status = isDecider && run.hasFailed ? "failure" : status;
  const entries = run.blackboard(time);
  const ports = node.ports.map((port) => [
    port.output ? `${port.name} →` : port.name,
    portValue(port, entries),
    port.description,
  ]);
  const origin = [node.type === node.name ? node.kind : node.type, node.source].filter(Boolean).join(" · ");
  return [
    element("h2", "", element("span", "", node.name), element("small", "", origin), chip),
    ...(reason || message ? [said] : []),
    element("p", "remark", ...prose(node.summary)),
    table(ports),
  ];
}

function stopDetails({ run, time, index }) {
  // On a transition, the tick that it belongs to has not finished disarming yet.
  const isWithinTick = run.event(index + 1)?.time === time;
  const armed = run.logged("conditions", isWithinTick ? time - 1e-6 : time) ?? [];
  const settings = (parameters) =>
    Object.entries(parameters).map(([name, value]) => `${name} ${shown(value)}`);
  const rows = armed.map(({ condition, parameters }) => [condition, settings(parameters).join(", ")]);
  return [table(rows, "None is armed now. The scenario's force and time limits always hold.")];
}

function blackboardDetails({ run, time }) {
  const entries = [...run.blackboard(time)].filter(([, value]) => value !== null);
  return [
    table(
      entries.map(([key, value]) => [key, shown(value)]),
      "The blackboard is empty.",
    ),
  ];
}

function runDetails({ run: { header, result } }) {
  const { estimate, truth, figures, notes } = result ?? {};
  const steps = result?.steps?.length > 1 ? result.steps : [];
  const sections = {
    result: result && { estimate, truth, figures, notes },
    ...Object.fromEntries(steps.map((step, at) => [`step ${at + 1}`, step])),
    scenario: header.scenario,
    recording: { started: header.started, format: header.version, ...header.versions },
  };
  return Object.entries(sections).flatMap(([name, content]) =>
    content ? [element("h3", "", words(name)), table(flattened(content))] : [],
  );
}

export function addInspector(view) {
  const pages = { node: nodeDetails, stops: stopDetails, blackboard: blackboardDetails, run: runDetails };
  const tabs = [...byId("tabs").children];
  let open = "node";
  for (const tab of tabs) {
    tab.addEventListener("click", () => {
      open = tab.value;
      view.changed();
    });
  }
  view.onChange(() => {
    for (const tab of tabs) tab.ariaPressed = tab.value === open;
    fill(byId("details"), ...pages[open](view));
  });
}
