// The drawings beside the form, with the dimension that is being typed marked on them.

import { byId, element, parsed } from "./dom.js";
import { say } from "./words.js";

const pane = byId("drawing");
let shown = 0;

export function showDrawings({ drawings, is_sketch: isSketch }) {
  pane.replaceChildren(
    ...drawings.map(({ title, svg }) => element("figure", {}, parsed(svg), element("figcaption", {}, title))),
    ...(isSketch ? [element("p", { className: "hint" }, say("Sample sizes stand in for those that you have not typed."))] : []));
  pane.className = isSketch ? "sketch" : "";
  pane.hidden = !drawings.length;
  mark();
}

function mark() {
  const name = document.activeElement.closest("#form .field")?.dataset.name;
  for (const each of pane.querySelectorAll("[data-name]")) each.classList.toggle("marked", each.dataset.name === name);
  // Where only one drawing fits, it is the last that had a mark.
  const figures = [...pane.querySelectorAll("figure")];
  const marked = figures.findIndex((each) => each.querySelector(".marked"));
  shown = marked >= 0 ? marked : shown < figures.length ? shown : 0;
  figures.forEach((each, at) => each.classList.toggle("shown", at === shown));
  return marked >= 0;
}

byId("form").addEventListener("focusin", ({ target }) => mark() && target.scrollIntoView({ block: "nearest" }));
byId("form").addEventListener("focusout", () => setTimeout(mark));
