// The tree as rows, each with its lane of the time line beside it.

import { byId, clamp, element } from "./dom.js";
import { describeBars, drawLane } from "./lanes.js";
import { scrubOn, TimePen } from "./time_axis.js";

const ROW_HEIGHTS = [5, 9, 14, 20, 26]; // pixels

/** What stands after a node's name: its type, unless that is the name, and a leaf's ports as written. */
function aside({ name, type, kind, ports, children }) {
  const written = children.length ? [] : ports.filter(({ text }) => text !== null);
  const shownType = type !== name ? type : kind === "SubTree" ? kind : "";
  return [shownType, ...written.map((port) => `${port.name}=${port.text}`)].join(" ").trim();
}

export class Outline {
  #size = 3;
  #rows = new Map();
  #shown = [];
  #revealed;

  constructor(view) {
    this.view = view;
    this.list = byId("rows");
    this.canvas = byId("lanes");
    scrubOn(this.list, this.canvas, view, { scrolls: true });
    this.list.addEventListener("scroll", () => this.#drawLanes());
  }

  zoom(way) {
    this.#size = clamp(this.#size + way, 0, ROW_HEIGHTS.length - 1);
    this.#revealed = undefined;
  }

  paint() {
    const { view, list } = this;
    const nodes = view.visibleNodes();
    list.style.setProperty("--row", `${ROW_HEIGHTS[this.#size]}px`);
    const isReshaped =
      nodes.length !== this.#shown.length || nodes.some((node, at) => node !== this.#shown[at]);
    if (isReshaped) list.replaceChildren(...nodes.map((node) => this.#row(node)));
    this.#shown = nodes;
    for (const node of nodes) this.#update(this.#row(node), node);
    if (view.chosen !== this.#revealed || (isReshaped && !view.folds.size)) this.#reveal(view.chosen);
    this.#drawLanes();
  }

  #reveal(node) {
    const height = ROW_HEIGHTS[this.#size];
    const top = this.#shown.indexOf(node) * height;
    const { scrollTop, clientHeight } = this.list;
    if (top >= 0 && (top < scrollTop || top + height > scrollTop + clientHeight)) {
      this.list.scrollTop = height * Math.round((top - clientHeight / 2) / height);
    }
    this.#revealed = node;
  }

  #row(node) {
    if (this.#rows.has(node)) return this.#rows.get(node);
    const { view } = this;
    const stop = element("button", "breakpoint");
    const fold = element("button", "fold");
    const name = element("span", "name", node.name, element("small", "", aside(node)));
    const row = element("div", "row", element("div", "label", stop, fold, element("i", "mark"), name));
    Object.assign(stop, { title: "Pause when this node starts", tabIndex: -1 });
    Object.assign(fold, { title: "Fold or unfold", tabIndex: -1 });
    Object.assign(row, { role: "treeitem", ariaLevel: node.depth + 1 });
    name.title = `${node.name}  ${aside(node)}`;
    row.dataset.uid = node.uid;
    row.style.setProperty("--depth", node.depth);
    stop.addEventListener("click", () => view.live?.toggleBreakpoint(node));
    fold.addEventListener("click", () => view.toggleFold(node));
    row.addEventListener("pointerdown", ({ target }) => target.closest("button") || view.choose(node));
    row.addEventListener("pointermove", (event) => {
      row.title = describeBars(view, this.canvas, event, node, !view.isOpen(node));
    });
    this.#rows.set(node, row);
    return row;
  }

  #update(row, node) {
    const { view } = this;
    const { status, isStale } = view.statuses.get(node);
    if (row.dataset.status !== status) row.dataset.status = status;
    row.classList.toggle("stale", Boolean(isStale));
    row.classList.toggle("culprit", view.run.hasFailed && node === view.run.cause.node);
    row.classList.toggle("breaks", Boolean(view.live?.breakpoints.includes(node.uid)));
    if (node.children.length) row.ariaExpanded = view.isOpen(node);
    row.ariaSelected = node === view.chosen;
  }

  #drawLanes() {
    const pen = new TimePen(this.canvas, this.view);
    const height = ROW_HEIGHTS[this.#size];
    pen.begin();
    this.#shown.forEach((node, at) => {
      const middle = (at + 0.5) * height - this.list.scrollTop;
      if (middle > -height && middle < pen.height + height) drawLane(pen, node, middle, height);
    });
    pen.finish();
  }
}
