// Forms go through htmx, so that a refusal or a dead service leaves everything as it was typed.

function complain(source, message) {
  const form = source.closest("form");
  let place = form?.querySelector(".notice.problem");
  if (!place) {
    place = Object.assign(document.createElement("p"), { className: "notice problem", role: "alert" });
    source.replaceChildren(place);
  }
  // The odd parts lie between backticks.
  const code = (text) => Object.assign(document.createElement("code"), { textContent: text });
  place.replaceChildren(...message.split("`").map((part, index) => (index % 2 ? code(part) : part)));
  if (form) place.scrollIntoView({ block: "nearest" });
}

document.addEventListener("htmx:beforeRequest", ({ detail }) => {
  detail.elt.closest("form")?.querySelector(".notice.problem")?.replaceChildren();
});
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.target.matches("[data-polls]")) {
    // Redrawing what has not changed would take the focus, and the selection, away.
    const text = detail.serverResponse.replace(/name="csrf_token" value=".*?"/g, "");
    if (detail.target.lastAnswer === text) detail.shouldSwap = false;
    detail.target.lastAnswer = text;
  }
  if (!detail.isError) return;
  detail.isError = false;
  // Its reader has now been told what changed, so the same form may go through.
  const seen = detail.xhr.getResponseHeader("Forewarn-Seen");
  if (seen) detail.requestConfig.elt.closest("form").elements.seen.value = seen;
  const ours = detail.xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  complain(detail.requestConfig.elt, ours ? detail.xhr.responseText : `The server answered ${detail.xhr.status}.`);
});
document.addEventListener("htmx:sendError", ({ detail }) => {
  detail.elt.lastAnswer = null;
  complain(detail.elt, "Forewarn does not answer. What you typed is still here: try again in a moment.");
});
document.addEventListener("htmx:xhr:progress", ({ target, detail }) => {
  const bar = target.querySelector(":scope > progress");
  if (bar && detail.total) Object.assign(bar, { hidden: false, value: detail.loaded / detail.total });
});

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (button?.matches("[data-opens]")) button.nextElementSibling.showModal();
  if (button?.matches("[data-closes]")) button.closest("dialog").close();
  if (button?.matches("[data-prints]")) window.print();
  if (button?.matches("[data-downloads]")) download(button);
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submits]")) target.form.submit();
  // Another separator, encoding or sheet gives other columns, so the mapping starts afresh.
  if (target.matches("[data-rereads]")) {
    const kept = [...new FormData(target.form)].filter(([name, value]) => value && !/^(map\.|csrf_)/.test(name));
    location.search = new URLSearchParams(kept);
  }
});
document.addEventListener("input", ({ target }) => {
  if (target.dataset.copies) document.querySelector(target.dataset.copies).textContent = target.value.trim() || "None was given.";
  // What was checked is no longer what the form holds.
  const form = target.closest("[data-clears]");
  const answer = form && document.querySelector(form.dataset.clears);
  if (answer?.querySelector("form")) answer.replaceChildren();
});

// htmx would swallow a file, so the browser sends the form itself.
function download(button) {
  const copy = Object.assign(document.createElement("form"), { method: "post", action: button.dataset.downloads });
  for (const [name, value] of new FormData(button.form)) {
    copy.append(Object.assign(document.createElement("textarea"), { name, value, hidden: true }));
  }
  document.body.append(copy);
  copy.submit();
  copy.remove();
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) event.target.form?.requestSubmit();
  if (event.key === "/" && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    document.querySelector(".top input")?.focus();
  }
});
