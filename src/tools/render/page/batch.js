// The page of `--format html`: a viewer, and a way from one sentence of the batch to the next.
/* global byId, element, readSentences, Viewer */

const sentences = readSentences(document), list = byId('sentences', HTMLSelectElement);
const viewer = new Viewer(byId('viewer', HTMLElement));
const previous = byId('previous-sentence', HTMLButtonElement), next = byId('next-sentence', HTMLButtonElement);

/** @param {number} index */
function showSentence(index) {
  if (!sentences[index]) return;
  list.selectedIndex = index;
  previous.disabled = index === 0;
  next.disabled = index === sentences.length - 1;
  byId('sentence', HTMLElement).textContent = sentences[index].text;
  viewer.show(sentences[index]);
}

list.onchange = () => showSentence(list.selectedIndex);
previous.onclick = () => showSentence(list.selectedIndex - 1);
next.onclick = () => showSentence(list.selectedIndex + 1);
document.addEventListener('keydown', event => {
  if (!['p', 'n'].includes(event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  (event.key === 'p' ? previous : next).click();
});

sentences.forEach(({ text, summary }, index) => element(list, 'option', `${index + 1}. ${text.slice(0, 100)} (${summary})`));
byId('batch', HTMLElement).hidden = sentences.length < 2;
viewer.summary.textContent = 'No sentences.';
showSentence(0);
