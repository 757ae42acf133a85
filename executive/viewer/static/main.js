// Unpacks the page's data and puts its parts together.

import { addCamera } from "./camera.js";
import { addKeys, addTransport, addTree } from "./controls.js";
import { byId } from "./dom.js";
import { addHeadline } from "./headline.js";
import { addInspector } from "./inspector.js";
import { addRuler } from "./lanes.js";
import { Live } from "./live.js";
import { addPlots } from "./plots.js";
import { Run } from "./run.js";
import { addScenes } from "./scene.js";
import { addSteps } from "./steps.js";
import { View } from "./view.js";

function unpacked(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function main() {
  const { header, tables, live } = await unpacked(byId("data").textContent);
  const view = new View(new Run(header));
  view.run.extend(tables);
  if (live) await new Live(view).update();
  // The plots come before the tree, whose height depends on them.
  const parts = [addHeadline, addPlots, addInspector, addRuler, addTree, addScenes, addTransport, addKeys];
  for (const add of [addCamera, addSteps, ...parts]) add(view);
  view.goToCause();
  view.paint();
  new ResizeObserver(() => view.changed()).observe(document.querySelector("main"));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => view.changed());
  document.body.classList.add("ready");
  performance.mark("ready");
  await view.live?.follow();
}

await main();
