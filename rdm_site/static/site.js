// Small conveniences. Every rule is enforced on the server.

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
  const formset = event.target.closest("[data-add-row]")?.closest(".formset");
  if (!formset) return;
  const count = formset.querySelector("[name$='-TOTAL_FORMS']");
  const rows = formset.querySelector("tbody");
  rows.insertAdjacentHTML("beforeend", formset.querySelector("template").innerHTML.replaceAll("__prefix__", count.value));
  count.value = Number(count.value) + 1;
  rows.lastElementChild.querySelector("input, select").focus();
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

document.addEventListener("htmx:afterSwap", (event) => {
  const dialog = event.target.closest("dialog");
  if (dialog && !dialog.open) dialog.showModal();
});

const released = document.querySelector("[data-start-download]");
if (released) {
  history.replaceState(null, "", location.pathname);
  released.click();
}
