// Calling /v1, and showing what it answers.

export class Problem extends Error {
  constructor(detail, faults = []) {
    super(detail);
    this.faults = faults;
  }
}

export async function send(url, options = {}) {
  let answer;
  try {
    answer = await fetch(url, options);
  } catch {
    throw new Problem("Hyeto cannot be reached. Check that it is running, and try again.");
  }
  if (answer.ok) return answer;
  const problem = await answer.json().catch(() => ({}));
  throw new Problem(problem.detail ?? `Hyeto answered with status ${answer.status}.`, problem.errors);
}

// The short wait spares quick work a page that shows only its progress.
export async function call(method, url, body) {
  const headers = { "Content-Type": "application/json", Prefer: "wait=0.5" };
  const answer = await send(url, { method, headers, body: body && JSON.stringify(body) });
  return answer.status === 204 ? {} : answer.json();
}

export const isOpen = (job) => job.status === "queued" || job.status === "running";

// Asks once, and moves the bar inside `place`. The answer comes at once if the job ends.
export async function look(id, place, seconds = 0.5) {
  const answer = await send(`/v1/jobs/${id}`, { headers: { Prefer: `wait=${seconds}` } });
  const job = await answer.json();
  showProgress(place, job.progress, job.stage ?? (job.status === "queued" ? "Queued" : "Running"));
  return job;
}

export function showProgress(place, share, stage) {
  place.querySelector("progress").value = share;
  const label = place.querySelector(".stage");
  if (label.textContent !== stage) label.textContent = stage;
}

export function say(form, text, failed = false) {
  const message = form.querySelector(".message");
  message.textContent = text;
  message.classList.toggle("failed", failed);
}

// Runs a form's action once at a time. A refusal is shown in the form, at the field it names.
export async function attempt(form, action) {
  if (form.dataset.busy) return;
  form.dataset.busy = "true";
  say(form, "");
  for (const field of form.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
  try {
    await action();
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    say(form, error.message, true);
    for (const fault of error.faults.toReversed()) point(form, fault.field?.split(".")[0]);
  } finally {
    delete form.dataset.busy;
  }
}

function point(form, name) {
  const field = name && form.elements.namedItem(name);
  if (!(field instanceof HTMLElement)) return;
  field.setAttribute("aria-invalid", "true");
  field.closest("details")?.setAttribute("open", "");
  field.focus();
}
