// Shows one of the page's panels at a time.

const tabs = [...byId('tabs', HTMLElement).querySelectorAll('button')];

/** The panel gets the event `open`. @param {string} id */
export function openPanel(id) {
  for (const tab of tabs) {
    const panel = byId(tab.getAttribute('aria-controls') ?? '', HTMLElement);
    panel.hidden = panel.id !== id;
    tab.ariaSelected = String(!panel.hidden);
    tab.tabIndex = panel.hidden ? -1 : 0;
  }
  byId(id, HTMLElement).dispatchEvent(new Event('open'));
}

/** @param {string} id @param {boolean} isOffered */
export function offerPanel(id, isOffered) {
  byId(`${id}-tab`, HTMLElement).hidden = !isOffered;
  if (!isOffered && !byId(id, HTMLElement).hidden) openPanel('results');
}

for (const tab of tabs) {
  tab.onclick = () => openPanel(tab.getAttribute('aria-controls') ?? '');
  tab.onkeydown = ({ key }) => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const offered = tabs.filter(other => !other.hidden);
    const next = offered.at((offered.indexOf(tab) + (key === 'ArrowLeft' ? -1 : 1)) % offered.length);
    next?.focus();
    next?.click();
  };
}
openPanel('results');
