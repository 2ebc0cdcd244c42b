import { element } from "./dom.js";
import { state } from "./state.js";
import { say } from "./words.js";

export class Refusal extends Error {
  constructor(errors) {
    super(errors.map(errorText).join("\n"));
    this.errors = errors;
  }
}

export const errorText = ({ message, mend, line }) =>
  `${line ? `${say("line")} ${line}: ` : ""}${message}${mend ? `; ${mend}` : ""}`;

export const errorBox = ({ errors, message }) =>
  element("div", { className: "errors error" }, (errors?.map(errorText) ?? [message]).map((text) => element("p", {}, text)));

export async function post(route, body) {
  const response = await fetch(`api/${route}?language=${state.language}`, { method: "POST", body }).catch(() => null);
  if (response?.ok) return response;
  const message = say(response ? "The server met an internal error." : "The server does not answer. Is it still running?");
  const answer = await response?.json().catch(() => null);
  throw new Refusal(answer?.errors ?? [{ message }]);
}

export const send = (route, more = {}) =>
  post(route, JSON.stringify({ case: state.case ?? {}, language: state.language, task: state.task, ...more }));

export const ask = async (route, more) => (await send(route, more)).json();

// Runs one request at a time, and shows only the answer to the last question.
export function latest(request, show, fail) {
  let asked = 0;
  let isBusy = false;
  async function run() {
    asked += 1;
    if (isBusy) return;
    isBusy = true;
    let answered, answer, error;
    do {
      answered = asked;
      [answer, error] = await request().then((found) => [found, null], (cause) => [null, cause]);
    } while (answered !== asked);
    isBusy = false;
    if (error) fail(error);
    else show(answer);
  }
  return run;
}
