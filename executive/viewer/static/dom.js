// Building elements. Text only ever goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, className = "", ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Leaves the old children alone if the new ones are the same, so that a selection or a click survives. */
export function fill(parent, ...children) {
  const draft = parent.cloneNode(false);
  draft.append(...children);
  if (!draft.isEqualNode(parent)) parent.replaceChildren(...draft.childNodes);
}

export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

export function figure(value, decimals, unit) {
  if (value === null || value === undefined) return "–";
  return `${Number(value.toFixed(decimals)).toFixed(decimals)}${unit === "°" ? "" : " "}${unit}`;
}

export const words = (name) => name.replaceAll("_", " ");

/** A docstring, with what stands between backticks as code. */
export const prose = (text) =>
  text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? element("code", "", part) : part));
