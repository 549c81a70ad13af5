// Shows a term's definition while it is pointed at, focused or tapped.

const MARGIN = 8;

export function showDefinitions(): void {
  const tip = Object.assign(document.createElement("div"), { className: "definition", hidden: true });
  // Screen readers have the same words as the term's description.
  tip.setAttribute("aria-hidden", "true");
  document.body.append(tip);

  const follow = ({ target }: Event): void => {
    if (target === tip) return;
    const term = target instanceof Element ? target.closest(".term") : null;
    tip.hidden = !term;
    if (!term) return;
    tip.textContent = term.getAttribute("aria-description");
    const { left, top, bottom } = term.getBoundingClientRect();
    const fitsBelow = bottom + tip.offsetHeight + MARGIN < innerHeight;
    tip.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - tip.offsetWidth - MARGIN))}px`;
    tip.style.top = `${fitsBelow ? bottom + 2 : top - tip.offsetHeight - 2}px`;
  };
  const hide = (): void => {
    tip.hidden = true;
  };
  document.addEventListener("pointerover", follow);
  document.addEventListener("focusin", follow);
  document.addEventListener("keydown", hide);
  document.addEventListener("wheel", hide, { passive: true });
}
