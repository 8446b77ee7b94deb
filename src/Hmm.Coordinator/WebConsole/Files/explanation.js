// Why a sentence got its tags: one word's alternatives, the likeliest sequences, and the trellis.
import { send } from './api.js';
import { fill, h } from './dom.js';
import { decimal, percent } from './format.js';
import { card, note, scroller, table } from './parts.js';

const trellises = new WeakMap();
const phone = matchMedia('(max-width: 36rem)');
const alt = 'The score of the best path into each tag at each word';

export function explanation(model, sentence, token) {
  return [
    h('div', { class: 'columns' },
      card(['Alternatives for “', h('bdi', {}, sentence.tokens[token]), '”'], alternatives(sentence.marginals[token])),
      card('Likeliest sequences', sequences(sentence))),
    card('Trellis', trellis(model, sentence, token)),
  ];
}

/** A phone has room only for the chosen word and its neighbours. */
function trellis(model, sentence, token) {
  const request = { sentence: { tokens: sentence.tokens } };
  if (phone.matches) {
    return [picture(model, { ...request, around: token }, 'Trellis', alt), note('Choose another word to move along.')];
  }

  if (!trellises.has(sentence)) {
    trellises.set(sentence, picture(model, request, 'Trellis', alt));
  }

  return trellises.get(sentence);
}

const alternatives = marginal => h('dl', { class: 'alternatives' },
  Object.entries(marginal).sort(([, a], [, b]) => b - a).slice(0, 6).map(([tag, probability]) => [
    h('dt', {}, tag),
    h('dd', {}, h('span', { class: 'meter', '--share': probability }), probability < 0.0005 ? '< 0.1%' : percent(probability)),
  ]));

function sequences({ tokens, tags, nbest }) {
  const changes = path => path.tags.flatMap((tag, i) => tag === tags[i] ? [] : `${tokens[i]} → ${tag}`).join(', ');
  return table('Likeliest sequences', nbest, {
    'Log probability': path => decimal(path.logProbability),
    Changes: path => changes(path) || h('span', { class: 'muted' }, 'as tagged'),
  });
}

/** The server's SVG is shown as an image, in which nothing can run. */
export function picture(model, request, name, alt) {
  const place = scroller(name);
  async function draw() {
    const response = await send('POST', `models/${model}/explain`, request);
    const src = URL.createObjectURL(await response.blob());
    fill(place, h('img', { class: 'trellis', src, alt, onload: () => URL.revokeObjectURL(src) }));
  }

  draw().catch(error => fill(place, note(error.message)));
  return place;
}
