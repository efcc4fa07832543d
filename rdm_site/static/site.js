// Small conveniences. Every rule is enforced on the server.

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
  const formset = event.target.closest("[data-add-row]")?.closest(".formset");
  if (!formset) return;
  const count = formset.querySelector("[name$='-TOTAL_FORMS']");
  const rows = formset.querySelector("tbody");
  const first = rows.children.length;
  rows.insertAdjacentHTML("beforeend", formset.querySelector("template").innerHTML.replaceAll("__prefix__", count.value));
  count.value = Number(count.value) + 1;
  rows.children[first].querySelector("input, select").focus();
});

document.addEventListener("keydown", (event) => {
  const search = document.querySelector(".masthead [type='search']");
  const isTyping = event.target.closest("input, textarea, select, [contenteditable]");
  if (event.key !== "/" || event.ctrlKey || event.metaKey || isTyping || !search) return;
  event.preventDefault();
  search.focus();
});

// A double click must not send a form twice.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.getAttribute("aria-busy")) event.preventDefault();
  form.setAttribute("aria-busy", "true");
  setTimeout(() => form.removeAttribute("aria-busy"), 4000);
});

// htmx loads fragments; when the sign-in has lapsed, the whole page goes to the sign-in form.
document.addEventListener("htmx:beforeSwap", (event) => {
  if (new URL(event.detail.xhr.responseURL).pathname === "/accounts/login/") {
    event.detail.shouldSwap = false;
    location.reload();
  }
});

// An explanation leads to others; Back retraces the way.
const dialog = document.querySelector("dialog");
const back = dialog.querySelector("[data-explanation-back]");
const trail = [];
dialog.addEventListener("htmx:afterSwap", (event) => {
  trail.push(event.detail.xhr.responseURL);
  back.hidden = trail.length < 2;
  if (!dialog.open) dialog.showModal();
  back.nextElementSibling.focus();
});
dialog.addEventListener("close", () => (trail.length = 0));
back.addEventListener("click", () => htmx.ajax("GET", trail.splice(-2)[0], "#explanation"));

for (const name of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(name, (event) => {
    if (event.detail.elt.matches("[hx-trigger^='every']")) return; // a poll tries again by itself
    const notice = Object.assign(document.createElement("p"), { className: "notice error", role: "alert" });
    notice.textContent = "That did not get through. If you chose a file, choose it again; otherwise reload the page.";
    event.detail.target.replaceChildren(notice);
    if (dialog.contains(notice)) dialog.showModal();
  });
}

const released = document.querySelector("[data-start-download]");
if (released) {
  history.replaceState(null, "", location.pathname);
  released.click();
}
