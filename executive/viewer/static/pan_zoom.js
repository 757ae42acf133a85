// Dragging and zooming a picture with the mouse.

import { clamp } from "./dom.js";

const DRAG_FROM = 4; // pixels; less is a click

export class PanZoom {
  constructor(surface, changed) {
    this.reset();
    let pressed;
    surface.addEventListener("pointerdown", ({ clientX, clientY }) => {
      pressed = { clientX, clientY, x: this.x, y: this.y };
    });
    surface.addEventListener("pointermove", (event) => {
      if (!event.buttons) pressed = undefined;
      if (!pressed) return;
      const [right, down] = [event.clientX - pressed.clientX, event.clientY - pressed.clientY];
      if (Math.hypot(right, down) < DRAG_FROM) return;
      surface.setPointerCapture(event.pointerId);
      [this.x, this.y] = [pressed.x + right, pressed.y + down];
      changed();
    });
    surface.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const { left, top } = surface.getBoundingClientRect();
        this.zoom(Math.exp(-event.deltaY / 400), event.clientX - left, event.clientY - top);
        changed();
      },
      { passive: false },
    );
    surface.addEventListener("dblclick", () => {
      this.reset();
      changed();
    });
  }

  reset() {
    [this.x, this.y, this.scale] = [0, 0, 1];
  }

  zoom(factor, x, y) {
    const applied = clamp(this.scale * factor, 0.02, 40) / this.scale;
    [this.x, this.y, this.scale] = [
      x + (this.x - x) * applied,
      y + (this.y - y) * applied,
      this.scale * applied,
    ];
  }
}
