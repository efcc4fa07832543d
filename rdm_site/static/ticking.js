// Long lists of tick boxes: all at once, a range with Shift, and a filter.

let last = null;

const shownIn = (list) => [...list.querySelectorAll("[type='checkbox']")].filter((box) => !box.closest("[hidden]"));

document.addEventListener("click", ({ target, shiftKey }) => {
  const list = target.closest("[data-ticks]");
  if (!list) return;
  const boxes = shownIn(list);
  if (target.dataset.tick) {
    for (const box of boxes) box.checked = target.dataset.tick === "all";
  } else if (target.type === "checkbox") {
    if (shiftKey && boxes.includes(last)) {
      const [first, end] = [boxes.indexOf(last), boxes.indexOf(target)].sort((a, b) => a - b);
      for (const box of boxes.slice(first, end + 1)) box.checked = target.checked;
    }
    last = target;
  }
});

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-ticks] [type='search']")) return;
  for (const box of target.closest("[data-ticks]").querySelectorAll("[type='checkbox']")) {
    const line = box.closest("div");
    line.hidden = !line.textContent.toLowerCase().includes(target.value.toLowerCase());
  }
});

// Enter in the filter would send the form.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-ticks] [type='search']")) event.preventDefault();
});
