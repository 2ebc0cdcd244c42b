// Follows work on the server, with its progress, until it ends or is cancelled.

import { byId } from "../dom.js";
import { askJob } from "./store.js";

let present = null;

export function cancel() {
  if (!present) return;
  const { started } = present;
  present = null;
  byId("running").hidden = true;
  started.then(({ run }) => askJob("cancel", { run }), () => {});
}

// Gives null if the work was cancelled.
export async function follow(route, question) {
  cancel();
  const own = (present = { started: askJob(route, question) });
  const [bar, since] = [byId("running").querySelector("progress"), Date.now()];
  bar.removeAttribute("value");
  byId("elapsed").textContent = "";
  byId("running").hidden = false;
  try {
    const { run } = await own.started;
    while (present === own) {
      const { state, done, answer } = await askJob("progress", { run });
      if (present !== own || state === "cancelled") break;
      if (state === "done") return { run, ...answer };
      if (done) bar.value = done;
      byId("elapsed").textContent = `${Math.round((Date.now() - since) / 1000)} s`;
    }
  } catch (error) {
    if (present === own) throw error;
  } finally {
    if (present === own) [present, byId("running").hidden] = [null, true];
  }
  return null;
}

byId("cancel").onclick = cancel;
