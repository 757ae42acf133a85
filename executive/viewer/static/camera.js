// What the robot's camera saw and which handle it chose. In a live run, the user clicks on it.

import { byId, clamp, fill, svgElement } from "./dom.js";

const RING_MARGIN = 0.025; // of the image's width

function* marksOf({ handles, chosen, width }) {
  for (const [index, { pixel, ends, score }] of handles.entries()) {
    const [[x1, y1], [x2, y2]] = ends;
    const r = Math.hypot(x2 - x1, y2 - y1) / 2 + RING_MARGIN * width;
    yield svgElement(
      "g",
      { class: index === chosen ? "chosen" : "" },
      svgElement("title", {}, `score ${score}`),
      svgElement("circle", { cx: pixel[0], cy: pixel[1], r }),
      svgElement("line", { x1, y1, x2, y2 }),
    );
  }
}

function captionOf({ camera, handles, chosen }, isAsking) {
  if (isAsking) return `Camera ${camera}: click on the handle`;
  const seen = handles.length
    ? `${handles.length} seen, ${chosen === null ? "none" : "1"} chosen`
    : "no handle";
  return `Camera ${camera}: ${seen}`;
}

export function addCamera(view) {
  const panel = byId("camera");
  const picture = panel.querySelector("svg");
  const [image, marks] = picture.children;
  let [shown, jpeg] = [];
  const isAsking = () => Boolean(view.live?.question);

  picture.addEventListener("click", ({ clientX, clientY }) => {
    if (!isAsking()) return;
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM().inverse());
    const pixel = [Math.round(x), Math.round(y)];
    const isInside = [shown.width, shown.height].every(
      (size, at) => pixel[at] === clamp(pixel[at], 0, size - 1),
    );
    if (isInside) view.live.click(pixel);
  });
  byId("not-in-view").addEventListener("click", () => view.live.click(null));
  panel.addEventListener("dblclick", () => panel.classList.toggle("enlarged"));

  view.onChange(() => {
    const { run } = view;
    const { time } = run.tables.views;
    panel.hidden = !time.length;
    if (panel.hidden) return;
    // A click is for the newest image, wherever the cursor is.
    const when = isAsking() ? Infinity : Math.max(view.time, time[0]);
    shown = run.logged("views", when);
    if (jpeg !== run.logged("images", when)) {
      jpeg = run.logged("images", when);
      image.setAttribute("href", `data:image/jpeg;base64,${jpeg}`);
    }
    const { width, height } = shown;
    picture.setAttribute("viewBox", `-0.5 -0.5 ${width} ${height}`);
    for (const [name, value] of Object.entries({ width, height })) image.setAttribute(name, value);
    fill(marks, ...marksOf(shown));
    fill(panel.querySelector("figcaption"), captionOf(shown, isAsking()));
    panel.classList.toggle("asking", isAsking());
  });
}
