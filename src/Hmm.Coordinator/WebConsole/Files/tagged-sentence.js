// A sentence with each tag under its word, and its entities highlighted.
import { h } from './dom.js';
import { percent } from './format.js';

/** The same tag has the same colour everywhere. */
const hue = tag => [...tag].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0) * 47) % 360, 0);

/** Returns the element, and `mark`, which shows one token as chosen. */
export function taggedSentence({ tokens, tags, marginals, spans }, choose) {
  const words = tokens.map((token, i) => {
    const confidence = marginals[i][tags[i]] ?? 0;
    return h('button', { class: 'token', title: percent(confidence), onclick: () => choose(i) },
      h('span', { class: 'word' }, token),
      h('span', { class: spans ? 'tag' : 'tag coloured', '--hue': hue(tags[i]) }, tags[i]),
      h('span', { class: confidence < 0.8 ? 'meter unsure' : 'meter', '--share': confidence }));
  });

  // From the last span to the first, so that the places of the others hold.
  const pieces = [...words];
  for (const { type, start, end } of (spans ?? []).toReversed()) {
    const entity = h('mark', { '--hue': hue(type) }, words.slice(start, end), h('b', {}, type));
    pieces.splice(start, end - start, entity);
  }

  return {
    element: h('p', { class: 'sentence', dir: 'auto' }, pieces),
    mark: chosen => words.forEach((word, i) => word.setAttribute('aria-pressed', i === chosen)),
  };
}
