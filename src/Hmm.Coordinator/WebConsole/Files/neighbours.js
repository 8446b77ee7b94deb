// Try it, for word vectors: the words that are nearest to each word typed.
import { get } from './api.js';
import { h } from './dom.js';
import { decimal } from './format.js';
import { card, note } from './parts.js';

const mostWords = 6;

export async function neighbours(model, text) {
  const words = [...new Set(text.split(/\s+/).filter(word => word))].slice(0, mostWords);
  const ask = word => get(`models/${model}/neighbours?${new URLSearchParams({ word })}`);
  return words.length === 0
    ? note('Type a few words above.')
    : h('div', { class: 'columns' }, (await Promise.all(words.map(ask))).map(nearest));
}

const nearest = ({ word, entry, classes, neighbours }) => card(['Nearest to “', h('bdi', {}, word), '”'],
  h('dl', { class: 'alternatives' }, neighbours.map(({ word, cosine }) => [
    h('dt', {}, h('bdi', {}, word)),
    h('dd', {}, h('span', { class: 'meter', '--share': Math.max(0, cosine) }), decimal(cosine)),
  ])),
  note(`${entry === word ? '' : `It has no vector of its own, so that of ${entry} stands in. `}Classes: ${classes.join(', ')}.`));
