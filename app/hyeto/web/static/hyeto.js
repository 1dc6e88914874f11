// The pages are made on the server. This script sends their forms to /v1, and follows jobs.
//
//   form[data-send="POST /v1/..."]  sends its fields as JSON, over those of data-body; then goes to
//                                   data-then, with {id} filled in, or shows the page again
//   form[data-download]             fetches a file, and shows a refusal in place
//   [data-job]                      a bar that follows that job

import { Problem, attempt, call, isOpen, look, say, send, showProgress } from "./api.js";
import { takeFiles } from "./upload.js";

// What is not a number is sent as it was typed, so that the API says what is wrong with it.
const number = (text) => (Number.isFinite(Number(text)) ? Number(text) : text);
const READERS = {
  text: (text) => text,
  number,
  numbers: (text) => text.split(/[\s,;]+/).filter(Boolean).map(number),
  uplift: (text) => [{ duration_minutes: 60, percent: number(text) }],
};

function bodyOf(form) {
  const body = JSON.parse(form.dataset.body ?? "{}");
  for (const field of form.querySelectorAll("[name]:enabled")) {
    const text = field.value.trim();
    if (field.type === "checkbox") body[field.name] = field.checked;
    else if (text) body[field.name] = READERS[field.dataset.as ?? "text"](text);
  }
  return body;
}

async function submit(form) {
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return;
  const [method, url] = form.dataset.send.split(" ");
  const body = bodyOf(form);
  const made = await call(method, url, Object.keys(body).length ? body : undefined);
  if (form.dataset.then) location.assign(form.dataset.then.replace("{id}", made.id));
  else location.reload();
}

// The browser itself then saves the file, so a long series never has to fit in memory.
async function download(form) {
  const url = `${form.getAttribute("action")}?${new URLSearchParams(bodyOf(form))}`;
  const answer = await send(url);
  answer.body.cancel();
  Object.assign(document.createElement("a"), { href: url, download: "" }).click();
  const line = answer.headers.get("Swmm-Raingage");
  if (line) say(form, `Under [RAINGAGES] in the SWMM model, add: ${line}`);
}

function showFieldsOfShape(select) {
  for (const label of select.form.querySelectorAll("[data-shapes]")) {
    label.hidden = !label.dataset.shapes.split(" ").includes(select.value);
    label.control.disabled = label.hidden;
  }
}

// The page is shown again when any of its jobs ends, but not over what is being typed.
async function follow(bars) {
  let typed = false;
  document.addEventListener("input", () => (typed = true));
  while (bars.length) {
    for (const bar of bars) {
      try {
        const job = await look(bar.dataset.job, bar, bars.length > 1 ? 0.25 : 0.5);
        if (isOpen(job)) continue;
        if (!typed) return location.reload();
        showProgress(bar, 1, `It has ended: ${job.status}`);
        bars = bars.filter((each) => each !== bar);
      } catch (error) {
        if (!(error instanceof Problem)) throw error;
        showProgress(bar, 0, error.message);
        await new Promise((resume) => setTimeout(resume, 3000));
      }
    }
  }
}

for (const form of document.querySelectorAll("form[data-send], form[data-download]")) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(form, () => (form.dataset.send ? submit(form) : download(form)));
  });
}
for (const select of document.querySelectorAll("select[name=shape]")) {
  select.addEventListener("change", () => showFieldsOfShape(select));
  showFieldsOfShape(select);
}
document.querySelectorAll("form.upload").forEach(takeFiles);
follow([...document.querySelectorAll("[data-job]")]);
