// A long list is drawn a page at a time, so that its length does not slow the page.

import { button, tools } from "../dom.js";
import { count, say } from "../words.js";

const PAGE = 50;

export const matches = (query, ...texts) => {
  const whole = texts.join(" ").toLowerCase();
  return query.toLowerCase().split(/\s+/).every((word) => whole.includes(word));
};

export function paged(holder, items, draw, start = 0) {
  const turn = (to, text) => button(text, () => paged(holder, items, draw, to), { disabled: to < 0 || to >= items.length });
  const shown = items.slice(start, start + PAGE);
  holder.replaceChildren(draw(shown, start, () => paged(holder, items, draw, start)));
  if (items.length <= PAGE) return;
  const place = `${count(start + 1)}–${count(start + shown.length)} / ${count(items.length)}`;
  holder.append(tools(turn(start - PAGE, say("Previous")), place, turn(start + PAGE, say("Next"))));
}
