// The tree as boxes and lines, from left to right.

import { byId, clamp, svgElement } from "./dom.js";
import { PanZoom } from "./pan_zoom.js";

const BOX = { width: 148, height: 30, column: 172, row: 36, padding: 8 };
const SMALLEST_SCALE = 0.75; // A tree that does not fit at this is centred on the chosen node.

/** Cuts a label to its box. It is measured, since the widths of letters depend on the reader's fonts. */
function shorten(label) {
  const room = BOX.width - 2 * BOX.padding;
  const letters = [...label.textContent];
  for (let width = label.getComputedTextLength(); width > room; width = label.getComputedTextLength()) {
    letters.length = Math.min(letters.length - 1, Math.ceil((letters.length * room) / width));
    label.textContent = `${letters.join("").trimEnd()}…`;
  }
}

function offsetToShow(size, room, focus) {
  return size <= room ? (room - size) / 2 : clamp(room / 2 - focus, room - size, 0);
}

export class Diagram {
  #drawn = "";

  constructor(view) {
    this.view = view;
    this.svg = byId("diagram");
    this.picture = this.svg.appendChild(svgElement("g", {}));
    this.camera = new PanZoom(this.svg, () => view.changed());
  }

  zoom(way) {
    this.camera.zoom(1.4 ** way, this.svg.clientWidth / 2, this.svg.clientHeight / 2);
  }

  paint() {
    const { view, camera, svg } = this;
    const nodes = view.visibleNodes();
    const places = this.#layOut(nodes);
    const looks = nodes
      .map((node) => `${node.uid} ${this.#classes(node)} ${view.statuses.get(node).status}`)
      .join();
    if (looks !== this.#drawn && svg.clientWidth) {
      const links = nodes.slice(1).map((node) => this.#link(node, places));
      this.picture.replaceChildren(...links, ...nodes.map((node) => this.#box(node, places.get(node))));
      this.picture.querySelectorAll(".box > text").forEach(shorten);
      this.#drawn = looks;
    }
    const width = Math.max(...nodes.map((node) => places.get(node).x)) + BOX.column;
    const height = Math.max(...nodes.map((node) => places.get(node).y)) + BOX.row + 6;
    const scale = clamp(Math.min(svg.clientWidth / width, svg.clientHeight / height), SMALLEST_SCALE, 1.2);
    const focus = places.get(view.chosen) ?? places.get(nodes[0]);
    // Once the user has moved the picture, it stays where it was put.
    if (!this.fit || !(camera.x || camera.y)) {
      const x = offsetToShow(width * scale, svg.clientWidth, (focus.x + BOX.width / 2) * scale);
      const y = offsetToShow(height * scale, svg.clientHeight, (focus.y + BOX.height / 2) * scale);
      this.fit = `translate(${x} ${y}) scale(${scale})`;
    }
    this.picture.setAttribute(
      "transform",
      `translate(${camera.x} ${camera.y}) scale(${camera.scale}) ${this.fit}`,
    );
  }

  /** A parent stands level with its first child, which keeps the picture as low as it can be. */
  #layOut(nodes) {
    const places = new Map();
    let row = -1;
    for (const node of nodes) {
      if (node.parent?.children[0] !== node) row++;
      places.set(node, { x: 10 + node.depth * BOX.column, y: 8 + row * BOX.row });
    }
    return places;
  }

  #classes(node) {
    const { view } = this;
    const marks = {
      stale: view.statuses.get(node).isStale,
      culprit: view.run.hasFailed && node === view.run.cause.node,
      chosen: node === view.chosen,
      folded: node.children.length && !view.isOpen(node),
      breaks: view.live?.breakpoints.includes(node.uid),
    };
    return ["box", ...Object.keys(marks).filter((name) => marks[name])].join(" ");
  }

  #link(node, places) {
    const [from, to] = [places.get(node.parent), places.get(node)];
    const d = `M${from.x + BOX.width} ${from.y + BOX.height / 2}H${to.x - 8}V${to.y + BOX.height / 2}H${to.x}`;
    return svgElement("path", { d, "data-status": this.view.statuses.get(node).status });
  }

  #box(node, { x, y }) {
    const { view } = this;
    const { status } = view.statuses.get(node);
    const type = node.type === node.name ? node.kind : node.type;
    const box = svgElement(
      "g",
      {
        class: this.#classes(node),
        transform: `translate(${x} ${y})`,
        "data-status": status,
        "data-uid": node.uid,
      },
      svgElement("title", {}, node.name),
      svgElement("rect", { width: BOX.width, height: BOX.height, rx: 5 }),
      svgElement("text", { x: BOX.padding, y: 13 }, node.name),
      svgElement("text", { x: BOX.padding, y: 25, class: "type" }, type),
    );
    box.addEventListener("click", () => view.choose(node));
    if (node.children.length) {
      const fold = svgElement(
        "g",
        { class: "knob", transform: `translate(${BOX.width} ${BOX.height / 2})` },
        svgElement("circle", { r: 7 }),
        svgElement("text", { y: 4 }, view.isOpen(node) ? "−" : "+"),
      );
      fold.addEventListener("click", () => view.toggleFold(node));
      box.append(fold);
    }
    return box;
  }
}
